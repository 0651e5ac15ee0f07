import { createHash } from "node:crypto";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join, parse, posix, relative, sep } from "node:path";
import { isSeq } from "yaml";
import { attachmentFile, maxAttachmentBytes, readMedia, TESTS_FOLDER } from "../../../governance/evals/attachments.js";
import { parseTest } from "../../../governance/evals/test-file.js";
import { GATEWAY_FILE, parseGatewayConfig } from "../../../platform/config/gateway-config.js";
import { writeWholeFile } from "../../../platform/config/write-file.js";
import type { FolderOptions } from "../../folder.js";
import { printData } from "../../output.js";
import { editTest, findSource, readFiles, toJson } from "./files.js";

export async function attach(name: string, original: string, options: FolderOptions): Promise<void> {
  const { dir } = options;
  const files = readFiles(dir);
  const source = findSource(files, name);
  const { limits } = parseGatewayConfig(files.get(GATEWAY_FILE));
  const room = maxAttachmentBytes(limits.max_body_bytes_with_attachments);
  const { media_type, bytes } = await readMedia(original, original, room);
  const file = placeInFolder(dir, original) ?? placeForCopy(dir, original, media_type, bytes);
  if (parseTest(source.file, source.text).attachments.some((path) => attachmentFile(source.file, path) === file))
    throw new Error(`${file} is attached to ${name} already.`);

  const { test, save } = await editTest(dir, source, (document) => {
    if (!isSeq(document.get("attachments"))) document.set("attachments", document.createNode([]));
    document.addIn(["attachments"], posix.relative(posix.dirname(source.file), file));
  });
  if (!existsSync(join(dir, file))) writeWholeFile(join(dir, file), bytes);
  save();
  printData(options, toJson(test), () => `Attached ${file}. It cannot be redacted, so it must show no real person.`);
}

/** The file stays, since another test may use it and it may be the only copy. */
export async function detach(name: string, asked: string, options: FolderOptions): Promise<void> {
  const source = findSource(readFiles(options.dir), name);
  const { attachments } = parseTest(source.file, source.text);
  const matches = attachments.filter((path) =>
    [path, attachmentFile(source.file, path), posix.basename(path)].includes(asked),
  );
  const [path] = matches;
  if (path === undefined || new Set(matches).size > 1) {
    const remedy = attachments.length > 0 ? `Name one of: ${attachments.join(", ")}.` : "It has none.";
    throw new Error(`${asked} does not name one attachment of ${name}. ${remedy}`);
  }
  const { test, save } = await editTest(options.dir, source, (document) => {
    document.deleteIn(["attachments", attachments.indexOf(path)]);
  });
  save();
  const file = attachmentFile(source.file, path);
  printData(options, toJson(test), () => `Detached ${file}. Delete the file if no other test uses it.`);
}

function placeInFolder(dir: string, original: string): string | undefined {
  const root = realpathSync(join(dir, TESTS_FOLDER));
  const location = realpathSync(original);
  return location.startsWith(root + sep) ? posix.join(TESTS_FOLDER, ...relative(root, location).split(sep)) : undefined;
}

/** A different file of the same name is never overwritten. */
function placeForCopy(dir: string, original: string, mediaType: string, bytes: Buffer): string {
  const stem = `${TESTS_FOLDER}/attachments/${parse(original).name.replace(/[^\p{L}\p{N}_-]+/gu, "-")}`;
  const extension = posix.basename(mediaType).replace("jpeg", "jpg");
  const plain = `${stem}.${extension}`;
  if (!existsSync(join(dir, plain)) || readFileSync(join(dir, plain)).equals(bytes)) return plain;
  return `${stem}-${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}.${extension}`;
}
