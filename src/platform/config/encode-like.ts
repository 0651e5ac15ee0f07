import { sniffEncoding } from "./decode-text.js";

/** Encodes new text as its file was saved: with the same encoding, byte-order mark and line ends. */
export function encodeLike(original: Buffer, text: string): Buffer {
  const encoding = sniffEncoding(original);
  const saved = new TextDecoder(encoding, { ignoreBOM: true }).decode(original);
  const mark = saved.startsWith("\uFEFF") ? "\uFEFF" : "";
  const styled = mark + text.replaceAll("\n", /\r\n?|\n/.exec(saved)?.[0] ?? "\n");
  if (encoding === "utf-8") return Buffer.from(styled);
  return encoding === "utf-16le" ? Buffer.from(styled, "utf16le") : Buffer.from(styled, "utf16le").swap16();
}
