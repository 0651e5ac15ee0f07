import { readFile, realpath, stat } from "node:fs/promises";
import { join, posix, sep } from "node:path";
import type { InvokeRequest } from "../../gateway/pipeline/request.js";

export const TESTS_FOLDER = "prompts/tests";

type Attachment = InvokeRequest["attachments"][number];

const KINDS: { media_type: Attachment["media_type"]; extension: RegExp; opening: RegExp }[] = [
  { media_type: "image/png", extension: /\.png$/i, opening: /^\x89PNG/ },
  { media_type: "image/jpeg", extension: /\.jpe?g$/i, opening: /^\xff\xd8\xff/ },
  { media_type: "image/webp", extension: /\.webp$/i, opening: /^RIFF.{4}WEBP/s },
  { media_type: "image/gif", extension: /\.gif$/i, opening: /^GIF8/ },
  { media_type: "application/pdf", extension: /\.pdf$/i, opening: /%PDF-/ },
];

/** The path in the gateway folder of what a test file names. */
export function attachmentFile(testFile: string, path: string): string {
  return posix.join(posix.dirname(testFile), path);
}

export function attachmentFault(testFile: string, path: string): string | undefined {
  if (/^\/|[\\:\p{Cc}]/u.test(path) || !attachmentFile(testFile, path).startsWith(`${TESTS_FOLDER}/`))
    return `An attachment must be in ${TESTS_FOLDER}, and named from its test's folder with forward slashes.`;
  if (!KINDS.some(({ extension }) => extension.test(path))) return "An attachment is a PNG, JPEG, WebP, GIF or PDF.";
  return undefined;
}

/** Where an attachment really is. A link must not lead a test to send a vendor any other file of this machine. */
async function locateAttachment(dir: string, file: string): Promise<string> {
  const location = await realpath(join(dir, file)).catch(() => {
    throw new Error(`There is no file ${file}. Put it there, or detach it.`);
  });
  if (location.startsWith(`${await realpath(join(dir, TESTS_FOLDER))}${sep}`)) return location;
  throw new Error(`${file} is a link that leads out of ${TESTS_FOLDER}. Copy the file in.`);
}

/** Reads an image or PDF. Its bytes give its type, since files are often saved under the wrong extension. */
export async function readMedia(location: string, label: string, maxBytes: number) {
  const stats = await stat(location).catch(() => undefined);
  if (!stats?.isFile()) throw new Error(`There is no file ${label}.`);
  if (stats.size > maxBytes)
    throw new Error(`${label} takes the test over limits.max_body_bytes_with_attachments. Attach a smaller file.`);
  const bytes = await readFile(location);
  const kind = KINDS.find(({ opening }) => opening.test(bytes.toString("latin1", 0, 1024)));
  if (!kind) throw new Error(`${label} is not a PNG, JPEG, WebP, GIF or PDF. Save it as one.`);
  return { media_type: kind.media_type, bytes };
}

/** Base64 makes four bytes of three, and the limit is on what a request would carry. */
export function maxAttachmentBytes(maxBodyBytes: number): number {
  return Math.floor(maxBodyBytes * 0.75);
}

export async function loadAttachments(
  dir: string,
  test: { file: string; attachments: readonly string[] },
  maxBodyBytes: number,
): Promise<Attachment[]> {
  const loaded: Attachment[] = [];
  let room = maxAttachmentBytes(maxBodyBytes);
  for (const path of test.attachments) {
    const file = attachmentFile(test.file, path);
    const { media_type, bytes } = await readMedia(await locateAttachment(dir, file), file, room);
    room -= bytes.length;
    loaded.push({ media_type, data: bytes.toString("base64") });
  }
  return loaded;
}
