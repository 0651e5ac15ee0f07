export const LOWER = 1;
export const UPPER = 2;
export const DIGIT = 4;
/** A letter of a script without capitals, such as Arabic. */
export const CASELESS = 8;
/** Chinese and Japanese have no spaces, and Korean joins endings to a name, so each character counts as a word. */
export const IDEOGRAPH = 16;
export const MARK = 32;
/** Added to the kind of a letter that English lacks. */
export const FOREIGN = 64;
export const IN_WORD = LOWER | UPPER | DIGIT | CASELESS | IDEOGRAPH;

/** For each UTF-16 unit: its kind in the low byte, and above that the same letter in lower case without its accent. */
export const CHARACTERS = tabulate();

export const EMPTY_HASH = 0x811c9dc5 | 0;
export const FNV_PRIME = 0x01000193;

/** FNV-1a of letters and digits only, so "O'Neil" equals "oneil", and a phrase continues from its first word's hash. */
export function hashOf(text: string, start = 0, end = text.length, hash = EMPTY_HASH): number {
  let result = hash;
  for (let at = start; at < end; at++) {
    const character = CHARACTERS[text.charCodeAt(at)] ?? 0;
    if (character & IN_WORD) result = Math.imul(result ^ (character >> 8), FNV_PRIME);
  }
  return result;
}

export function kindAt(text: string, at: number): number {
  return at < text.length ? (CHARACTERS[text.charCodeAt(at)] ?? 0) & IN_WORD : 0;
}

function tabulate(): Int32Array {
  const units = new Uint16Array(0x10000).map((_, code) => code).fill(0, 0xd800, 0xe000);
  const everything = Buffer.from(units.buffer).toString("utf16le");
  const table = new Int32Array(units.length);
  for (const [kind, runs] of [
    [CASELESS, /\p{L}+/gu],
    [LOWER, /\p{Ll}+/gu],
    [UPPER, /[\p{Lu}\p{Lt}]+/gu],
    [DIGIT, /\d+/g],
    [MARK, /\p{Mn}+|\p{Mc}+/gu],
    [IDEOGRAPH, /[\u3041-\u30fa\u30fc\u3400-\u9fff\uac00-\ud7a3]+/g],
    [0, /[ªº]|[\ufe00-\ufe0f]/g],
  ] as const) {
    for (const { 0: run, index } of everything.matchAll(runs)) table.fill(kind, index, index + run.length);
  }
  return table.map((kind, code) => {
    const base = kind & (LOWER | UPPER) ? String.fromCharCode(code).normalize("NFD").toLowerCase().charCodeAt(0) : code;
    return (base << 8) | kind | (kind && code > 127 ? FOREIGN : 0);
  });
}
