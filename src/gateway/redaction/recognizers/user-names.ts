import { hashOf } from "../lexicon/characters.js";
import { LEXICON } from "../lexicon/lexicon.js";
import * as trait from "../lexicon/traits.js";
import { splitWords } from "../lexicon/words.js";
import { type Finding, finding } from "../pii-types.js";
import type { Scan } from "../scan.js";

/** After "@", "u/" or a Windows domain. Not the "@0800" and "@60ml/hr" of a chart, or a program's "@types/node". */
const HANDLE =
  /(?<=(?<![\w.+-])@|(?:^|[\s(])(?:\/?u\/|[A-Z]{2,15}\\))(?!\d+[A-Za-z]{0,4}\b)\w(?:\w|\.(?=\w)){1,39}(?![\w/])/g;
/** The captured labels announce a user name whatever it looks like. */
const LABEL =
  /(?:(user ?(?:name|id)|log ?[io]n(?: name| id)?|screen ?name|gamertag|(?:log|sign)(?:ged|ed|s)? ?[io]n (?:as|with|under))|user|account|handle|alias|nickname|profile|player|seller)(?: (?:is|was|of|to|as|be|will|has|been|now|set|changed)){0,4}[ ,:=(]{1,3}["'`]?/iy;
const USER_NAME = /[A-Za-z](?:\w|[.-](?=\w)){2,39}(?![\w@:])/y;
/** "jsmith84", "night_owl22". */
const WORDS_THEN_DIGITS =
  /(?<![\w./#-])((?:[A-Za-z]{1,20}[._-]){0,2}[A-Za-z][a-z]{1,20}(?:[A-Z][a-z]{1,20}){0,2})_?(\d{1,4})(?![\w-]|\.\w)/y;
const PLAIN = trait.FREQUENT | trait.GRAMMAR | trait.MEDICAL | trait.TERM | trait.MONTH;

/** Handles and logins, which are as good as a name to anyone who can search. */
export function findUserNames(scan: Scan): Finding[] {
  const { text, stretch } = scan;
  const mayHoldHandle = stretch.includes("@") || stretch.includes("u/") || stretch.includes("\\");
  const handles = mayHoldHandle ? scan.findAll(HANDLE, "PERSON", 0.8, "a handle") : [];
  const found = handles.filter(({ start, end }) => !isWord(text.slice(start, end), PLAIN | trait.EVERYDAY));
  const add = (next: Finding | undefined) => next && found.push(next);
  for (const index of scan.cues) add(afterLabel(scan, index));
  for (const index of scan.numbers) add(endingInDigits(scan, index));
  for (const { shape, traits, start, end } of scan.words) {
    if (traits === 0 && shape === "lower" && isNamesRunTogether(text, start, end))
      add(finding("PERSON", start, end, 0.5, "names run together"));
  }
  return found;
}

function afterLabel(scan: Scan, index: number): Finding | undefined {
  LABEL.lastIndex = scan.word(index).start;
  const [label, firmLabel] = LABEL.exec(scan.text) ?? [];
  const start = LABEL.lastIndex;
  const end = label ? scan.match(USER_NAME, start) : 0;
  if (!label || !end) return undefined;
  const name = scan.text.slice(start, end);
  if (firmLabel) {
    const isProse = /^[a-z]+-[a-z]+$/.test(name) || isWord(name, PLAIN | trait.EVERYDAY);
    return isProse && !/[="'`]/.test(label)
      ? undefined
      : finding("ID", start, end, isProse ? 0.6 : 0.96, "a user name");
  }
  const looksMadeUp = /[a-z][._A-Z]\w|[a-z]\d/.test(name) || (/^[a-z]{5}/.test(name) && !LEXICON.get(hashOf(name)));
  return looksMadeUp ? finding("ID", start, end, 0.6, "a user name") : undefined;
}

function endingInDigits(scan: Scan, index: number): Finding | undefined {
  let first = index;
  while (first > index - 2 && /^[._-]$/.test(scan.gap(first))) first--;
  WORDS_THEN_DIGITS.lastIndex = scan.word(first).start;
  const match = WORDS_THEN_DIGITS.exec(scan.text);
  const [, letters = "", digits = ""] = match ?? [];
  if (!match || letters.length < 4) return undefined;
  const holdsName = splitWords(letters).some(({ traits }) => traits & trait.ANY_NAME && !(traits & PLAIN));
  if (!holdsName && (digits.length < 2 || letters.includes("-") || isWord(letters, PLAIN))) return undefined;
  return finding("ID", match.index, WORDS_THEN_DIGITS.lastIndex, 0.5, "has the form of a user name");
}

/** "kmorris", "johnsmith", "smithjohn". */
function isNamesRunTogether(text: string, start: number, end: number): boolean {
  for (let cut = start + 1; end - start > 5 && end - start < 24 && cut < end - 2; cut++) {
    const head = LEXICON.get(hashOf(text, start, cut));
    const tail = LEXICON.get(hashOf(text, cut, end));
    if (cut === start + 1) {
      if (tail & trait.COMMON_SURNAME && !(tail & trait.FREQUENT)) return true;
    } else if (cut > start + 2 && (head | tail) & trait.COMMON_GIVEN && !(head & tail & trait.FREQUENT)) {
      if ((head & trait.COMMON_GIVEN ? tail : head) & trait.COMMON_SURNAME) return true;
    }
  }
  return false;
}

/** "@home", "login failed", "covid19". */
function isWord(word: string, kinds: number): boolean {
  const traits = /^[A-Za-z]+$/.test(word) ? LEXICON.get(hashOf(word)) : 0;
  return (traits & kinds) !== 0 && !(traits & trait.COMMON_GIVEN);
}
