const utf16le = (text: string) => Buffer.from(text, "utf16le");
const ENCODERS = [(text: string) => Buffer.from(text), utf16le, (text: string) => utf16le(text).swap16()];

/** Encodes a template as its file was saved: with the same encoding, byte-order mark and line ends. */
export function encodeLike(original: Buffer, text: string): Buffer {
  for (const encode of ENCODERS) {
    for (const mark of ["", "\uFEFF"]) {
      if (original.indexOf(encode(`${mark}---`)) !== 0) continue;
      const lineEnd = ["\r\n", "\r"].find((end) => original.indexOf(encode(`${mark}---${end}`)) === 0) ?? "\n";
      return encode(mark + text.replaceAll("\n", lineEnd));
    }
  }
  return Buffer.from(text);
}
