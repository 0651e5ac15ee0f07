import { decodeHTMLStrict } from "entities/decode";
import { fold, UNUSUAL } from "./fold.js";
import { hashOf } from "./lexicon/characters.js";
import { LEXICON } from "./lexicon/lexicon.js";
import { ANY_NAME, GIVEN, WORD } from "./lexicon/traits.js";
import { firstIndex } from "./passage.js";

/** The ways in which software writes a character, each with its reader. No pattern may have a capturing group. */
const ENCODINGS: readonly (readonly [pattern: RegExp, read: (written: string, text: string, at: number) => string])[] =
  [
    // biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colour codes begin with one
    [/(?:\u001b|\\{1,4}(?:u001[bB]|x1[bB]|033|e))\[[\d;?]{0,24}[A-Za-z]/, () => ""],
    [/(?:\\x[c-fC-F][\da-fA-F])(?:\\x[89abAB][\da-fA-F]){1,3}/, readBytes],
    [
      /\\{1,4}(?:u[\da-fA-F]{4}|x[\da-fA-F]{2})/,
      (written) => String.fromCharCode(Number.parseInt(written.replace(/^\\+./, ""), 16)),
    ],
    [/\\{1,4}[nrt]/, readWhitespaceEscape],
    [/\\{1,7}["'/_*.@-]/, (written) => written.slice(-1)],
    [
      /(?:%(?:25)?[c-fC-F][\da-fA-F])(?:%(?:25)?[89abAB][\da-fA-F]){1,3}|=[C-F][\dA-F](?:=[89AB][\dA-F]){1,3}/,
      readBytes,
    ],
    // Not the "%50" of "25%50 mg", where a letter or a digit would be encoded.
    [/%(?:25)?(?:0[9aAdD]|2[\da-fA-F]|3[a-fA-F]|40|[57][b-fB-F])/, readBytes],
    [/\+(?<=[?&][\w.[\]-]{1,40}=[^\s&]{1,200})(?![\w.+-]{0,64}(?:@|%40))/, () => " "],
    [/&(?:#\d{1,7}|#[xX][\da-fA-F]{1,6}|[A-Za-z]{2,10});/, (written) => decodeHTMLStrict(written)],
    [
      /[A-Za-z\u00c0-\u04ff][\u0300-\u036f]{1,8}|[\u1100-\u1112][\u1161-\u1175][\u11a8-\u11c2]?/,
      (written) => written.normalize(),
    ],
    [UNUSUAL, (written) => written],
  ];

const ENCODED = new RegExp(ENCODINGS.map(([pattern]) => `(${pattern.source})`).join("|"), "g");
/** Most text has none of the characters that begin an encoding, and this test is far quicker than the full search. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: as above
const MAY_BE_ENCODED = /[\\%&+=\u001b\u00a0-\uffff]/;
const WINDOWS_PATH = /(?<=(?:\b[A-Z]:|\\\\[\w.-]{2,40})(?:\\{1,2}[^\\\n"]{1,40}){0,8})\\/y;

/** A replacement that changed the text's length. */
interface Edit {
  readonly writtenStart: number;
  readonly writtenEnd: number;
  readonly start: number;
  readonly end: number;
}

/** Text as the recognizers read it, with the way to and from the offsets of the text as it was written. */
export class DecodedText {
  constructor(
    readonly text: string,
    private readonly edits: readonly Edit[] = [],
  ) {}

  /** What decodes to nothing, such as a colour code, falls outside a span that begins or ends beside it. */
  writtenOffset(offset: number, side: "start" | "end"): number {
    if (this.edits.length === 0) return offset;
    const passed = firstIndex(this.edits, ({ start, end }) => (side === "start" ? end > offset : start >= offset));
    const edit = this.edits[passed - 1];
    return edit ? edit.writtenEnd + Math.max(0, offset - edit.end) : offset;
  }

  decodedOffset(written: number): number {
    if (this.edits.length === 0) return written;
    const edit = this.edits[firstIndex(this.edits, ({ writtenStart }) => writtenStart >= written) - 1];
    return edit ? edit.end + Math.max(0, written - edit.writtenEnd) : written;
  }
}

export function mayBeEncoded(written: string): boolean {
  return MAY_BE_ENCODED.test(written);
}

export function decode(written: string): DecodedText {
  const edits: Edit[] = [];
  let text = "";
  let copied = 0;
  for (const match of written.matchAll(ENCODED)) {
    const read = ENCODINGS[match.indexOf(match[0], 1) - 1]?.[1];
    const plain = fold(read?.(match[0], written, match.index) ?? match[0]);
    text += written.slice(copied, match.index) + plain;
    copied = match.index + match[0].length;
    if (plain.length !== match[0].length)
      edits.push({
        writtenStart: match.index,
        writtenEnd: copied,
        start: text.length - plain.length,
        end: text.length,
      });
  }
  return new DecodedText(text + written.slice(copied), edits);
}

export function decodeText(written: string): string {
  return mayBeEncoded(written) ? decode(written).text : written;
}

function readBytes(written: string): string {
  const text = Buffer.from(written.replace(/%25(?=\w\w)|\\x|[%=]/g, ""), "hex").toString();
  return text.includes("\ufffd") ? written : text;
}

/** The backslashes of C:\Users\tama and CARE\nancy part words, and escape nothing. */
function readWhitespaceEscape(written: string, text: string, at: number): string {
  const letter = written.slice(-1);
  const rest = /^[a-z]{0,30}/.exec(text.slice(at + written.length, at + written.length + 30))?.[0] ?? "";
  WINDOWS_PATH.lastIndex = at;
  const beginsName = LEXICON.get(hashOf(letter + rest)) & ANY_NAME && !(LEXICON.get(hashOf(rest)) & (WORD | GIVEN));
  if (rest !== "" && (beginsName || WINDOWS_PATH.test(text))) return written;
  return letter === "t" ? "\t" : "\n";
}
