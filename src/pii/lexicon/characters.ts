export const LOWER = 1;
export const UPPER = 2;
export const DIGIT = 4;
/** A letter of a script without capitals, such as Arabic. */
export const CASELESS = 8;
/** Chinese and Japanese have no spaces, so each character counts as a word. */
export const IDEOGRAPH = 16;
export const MARK = 32;

/** The kind of each UTF-16 unit; 0 for one that is not part of a word. */
export const KINDS = tabulateKinds();
const BASE_LETTERS = tabulateBaseLetters();

export const EMPTY_HASH = 0x811c9dc5 | 0;

/** One step of FNV-1a that ignores letter case and accents. */
export function mix(hash: number, code: number): number {
  return Math.imul(hash ^ (code < BASE_LETTERS.length ? (BASE_LETTERS[code] ?? code) : code), 0x01000193);
}

/** Hashes letters and digits only, so "O'Neil" equals "oneil", and a phrase continues from its first word's hash. */
export function hashOf(text: string, start = 0, end = text.length, hash = EMPTY_HASH): number {
  let result = hash;
  for (let at = start; at < end; at++) {
    const code = text.charCodeAt(at);
    if ((KINDS[code] ?? 0) & ~MARK) result = mix(result, code);
  }
  return result;
}

function tabulateKinds(): Uint8Array {
  const units = Uint16Array.from({ length: 0x10000 }, (_, code) => code).fill(0, 0xd800, 0xe000);
  const everything = Buffer.from(units.buffer).toString("utf16le");
  const kinds = new Uint8Array(units.length);
  for (const [kind, runs] of [
    [CASELESS, /\p{L}+/gu],
    [LOWER, /\p{Ll}+/gu],
    [UPPER, /[\p{Lu}\p{Lt}]+/gu],
    [DIGIT, /\d+/g],
    [MARK, /\p{Mn}+|\p{Mc}+/gu],
    [IDEOGRAPH, /[\u3041-\u30fa\u3400-\u9fff]+/g],
    [0, /[ªº]|[\ufe00-\ufe0f]/g],
  ] as const) {
    for (const { 0: run, index } of everything.matchAll(runs)) kinds.fill(kind, index, index + run.length);
  }
  return kinds;
}

function tabulateBaseLetters(): Uint16Array {
  return Uint16Array.from({ length: 0x2000 }, (_, code) =>
    (KINDS[code] ?? 0) & (LOWER | UPPER)
      ? String.fromCharCode(code).normalize("NFD").toLowerCase().charCodeAt(0)
      : code,
  );
}
