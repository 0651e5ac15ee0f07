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
function notText(file: string, line: number): LoadError {
  return new LoadError([
    { file, line, rule: "encoding", message: "This is not UTF-8 or UTF-16 text.", remedy: "Save the file as UTF-8." },
  ]);
}
