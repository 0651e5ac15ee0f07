import { isUtf8 } from "node:buffer";
import { LoadError, lineAt } from "./problem.js";

const UTF8 = new TextDecoder("utf-8", { fatal: true });

/** Reads a file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, with any line ending. */
export function decodeText(bytes: Uint8Array, file: string): string {
  const encoding = sniffEncoding(bytes);
  let text: string;
  try {
    text = (encoding === "utf-8" ? UTF8 : new TextDecoder(encoding, { fatal: true })).decode(bytes);
  } catch {
    const lossy = new TextDecoder(encoding).decode(bytes);
    throw notText(file, lineAt(lossy, lossy.indexOf("\uFFFD")));
  }
  if (text.includes("\0")) throw notText(file, lineAt(text, text.indexOf("\0")));
  return normaliseText(text);
}

/** In Windows-1252 these show that the bytes are of another code page: "Ren‚e", "RenŽe", "Èâàí". */
const NOT_WESTERN =
  /[\x81\x8d\x8f\x90\x9dƒ]|[a-z][ŠŒŽŸ‚„ˆ‰‹›˜]|\p{L}[†‡¡-©«-³¹-¿×÷]\p{L}|(?<!\p{L})[£¥¯]\p{Ll}{2}|[¡-ÿ]{3}/u;
const UTF8_SEQUENCE = /[\xc2-\xc5][\x80-\xbf]|[\xe1\xe2\xef][\x80-\xbf]{2}/;

/** As `decodeText`, but also reads Windows-1252, which is what Excel's plain "CSV" is in Australia. */
export function decodeSpreadsheetText(bytes: Buffer, file: string): string {
  if (
    isUtf8(bytes) ||
    sniffEncoding(bytes) !== "utf-8" ||
    bytes.includes(0) ||
    UTF8_SEQUENCE.test(bytes.toString("latin1"))
  )
    return decodeText(bytes, file);
  // Without `stream`, some releases of Node read this code page as Latin-1.
  const text = normaliseText(new TextDecoder("windows-1252").decode(bytes, { stream: true }));
  const foreign = text.search(NOT_WESTERN);
  if (foreign !== -1) throw notText(file, lineAt(text, foreign), "UTF-8, UTF-16 or Windows-1252");
  return text;
}

export function normaliseText(text: string): string {
  const bare = text.startsWith("\uFEFF") ? text.replace(/^\uFEFF+/, "") : text;
  if (!bare.includes("\r")) return bare;
  return bare.replace(/\r+\n?/g, (run) => (run.endsWith("\n") ? "\n" : "\n".repeat(run.length)));
}

export function sniffEncoding([first, second]: Uint8Array): "utf-8" | "utf-16le" | "utf-16be" {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return "utf-16be";
  return "utf-8";
}

// A legacy code page cannot be told from its bytes, and a wrong guess would change names.
function notText(file: string, line: number, expected = "UTF-8 or UTF-16"): LoadError {
  return new LoadError([
    { file, line, rule: "encoding", message: `This is not ${expected} text.`, remedy: "Save the file as UTF-8." },
  ]);
}
