import { existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { sniffEncoding } from "./decode-text.js";

/** Replaces a file in one step, so that neither a running gateway nor a crash ever meets half of it. */
export function writeWholeFile(path: string, content: string | Uint8Array): void {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const temporary = join(dirname(target), `.${basename(target)}.${process.pid}`);
  try {
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(temporary, content, { mode: exists ? statSync(target).mode : undefined });
    renameSync(temporary, target);
  } catch (error) {
    if (existsSync(temporary)) rmSync(temporary);
    const { code } = error as NodeJS.ErrnoException;
    throw new Error(`Cannot write ${path} (${code}). Check that its folder is writable and has room.`, {
      cause: error,
    });
  }
}

/** Encodes new text as its file was saved: with the same encoding, byte-order mark and line ends. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const encoding = sniffEncoding(original);
  const saved = new TextDecoder(encoding, { ignoreBOM: true }).decode(original);
  const mark = saved.startsWith("\uFEFF") ? "\uFEFF" : "";
  const styled = mark + text.replaceAll("\n", /\r\n?|\n/.exec(saved)?.[0] ?? "\n");
  if (encoding === "utf-8") return Buffer.from(styled);
  return encoding === "utf-16le" ? Buffer.from(styled, "utf16le") : Buffer.from(styled, "utf16le").swap16();
}
