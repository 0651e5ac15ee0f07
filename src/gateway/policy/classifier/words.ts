import { CHARACTERS, DIGIT, EMPTY_HASH, FNV_PRIME, IN_WORD, UPPER } from "../../redaction/lexicon/characters.js";
import { LEXICON } from "../../redaction/lexicon/lexicon.js";
import * as trait from "../../redaction/lexicon/traits.js";
import { WINDOW } from "../built-in/grammar.js";
import { classOf, type Entry, entryOf, FORM } from "./vocabulary.js";
import type { WordClass } from "./word-classes.js";

export interface Word extends Entry {
  opensClause: boolean;
}

/** A word in no class is cut to this length for its stem. */
const STEM_LENGTH = 5;
const TOKEN = /\[[A-Z_]{2,24}\d{0,4}[a-z]?\]/y;
const [SPACE, APOSTROPHE, HYPHEN, BRACKET, BACKSLASH] = [32, 39, 45, 91, 92];
const CLAUSE_MARKS = [...",;:(—"].map((mark) => mark.charCodeAt(0));

/** A word's last two characters as one number, in lower case. */
const endingOf = (first: number, second: number) => (first << 16) | second | 0x200020;
const [ED, NG, APOSTROPHE_S] = ["ed", "ng", "'s"].map((ending) => endingOf(ending.charCodeAt(0), ending.charCodeAt(1)));

/** Which person, number or medicine a sentence names makes no difference, so all of a kind read as one word. */
function anyOf(name: WordClass): Entry {
  const wordClass = classOf(name);
  return { hash: wordClass, stem: wordClass, wordClass, form: FORM.base };
}
const [SOMEONE, SOMEONES, A_NUMBER, A_MEDICINE] = [
  anyOf("object"),
  anyOf("possessive"),
  anyOf("number"),
  anyOf("medicine"),
];
const PRONOUNS = new Map([SOMEONE, SOMEONES, anyOf("subject")].map((entry) => [entry.wordClass, entry]));

const units = new Uint16Array(WINDOW.before);
const unitBytes = Buffer.from(units.buffer);

export function wordsOf(sentence: string): Word[] {
  const length = unitBytes.write(sentence, "utf16le") >> 1;
  const words: Word[] = [];
  let opensClause = true;
  for (let at = 0; at < length; ) {
    const code = units[at] as number;
    const first = CHARACTERS[code] as number;
    const isToken = code === BRACKET && tokenStartsAt(sentence, at);
    if (!(first & IN_WORD) && !isToken) {
      at += code === BACKSLASH && sentence[at + 1] === "n" ? 2 : 1;
      if (code !== SPACE) opensClause ||= CLAUSE_MARKS.includes(code) || (code === HYPHEN && sentence[at] === " ");
      continue;
    }
    const start = at;
    let hash = EMPTY_HASH;
    let stem = hash;
    for (at = isToken ? TOKEN.lastIndex : at; at < length; at++) {
      const character = CHARACTERS[units[at] as number] as number;
      if (character & IN_WORD) hash = Math.imul(hash ^ (character >> 8), FNV_PRIME);
      else if (units[at] !== APOSTROPHE) break;
      if (at - start < STEM_LENGTH) stem = hash;
    }
    const ending = at - start > 2 ? endingOf(units[at - 2] as number, units[at - 1] as number) : 0;
    const entry = isToken ? (ending === APOSTROPHE_S ? SOMEONES : SOMEONE) : recognise(hash, first, ending);
    words.push({
      hash: entry?.hash ?? hash,
      stem: entry?.stem ?? stem,
      wordClass: entry?.wordClass ?? 0,
      form: entry?.form ?? (ending === ED ? FORM.past : ending === NG ? FORM.gerund : FORM.base),
      opensClause,
    });
    opensClause = false;
  }
  return words;
}

function tokenStartsAt(sentence: string, at: number): boolean {
  TOKEN.lastIndex = at;
  return TOKEN.test(sentence);
}

function recognise(hash: number, firstCharacter: number, ending: number): Entry | undefined {
  const listed = entryOf(hash);
  if (listed) return PRONOUNS.get(listed.wordClass) ?? listed;
  if (firstCharacter & DIGIT) return A_NUMBER;
  if (ending === APOSTROPHE_S) return SOMEONES;
  const traits = LEXICON.get(hash);
  if (traits & trait.MEDICINE && !(traits & trait.FREQUENT)) return A_MEDICINE;
  const isName =
    traits & trait.COMMON_GIVEN ? !(traits & trait.FREQUENT) : traits & trait.ANY_NAME && !(traits & trait.EVERYDAY);
  return firstCharacter & UPPER && isName ? SOMEONE : undefined;
}
