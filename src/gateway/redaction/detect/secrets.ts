import { SECRET_CUE, WORD } from "../lexicon/traits.js";
import type { Word } from "../lexicon/words.js";
import { lengthOf, type Scan } from "./scan.js";

const PREFIXED =
  /(?:[spr]k|gh[posu]|github_pat|glpat|xox[abp]|hf|npm|whsec)[-_](?=[\w-]{0,60}(?:[\dA-Z]|[a-z]{20}))[\w-]{16,400}|AKIA[A-Z\d]{16}/y;
/** Its prefix is no word of its own, so it is searched for in the text. */
export const GOOGLE_KEY = /AIza[\w-]{30,60}/g;
const PRIVATE_KEY = /BEGIN [A-Z ]{0,20}PRIVATE KEY-{5}[\w\s+/=\\:,]{1,16000}(?:-{5}END [A-Z ]{0,20}PRIVATE KEY)?/y;
const KEY_CHARACTERS = /[\w+/=-]{1,4000}(?:\.[\w-]{8,4000}){0,4}/y;

const ASSIGNED = `["']?(?: ?[:=] {0,3}| is:? | was | )["']?`;
const PASSWORD_LABEL = new RegExp(`(?:pass(?:word|wd|code|phrase)|pwd?)${ASSIGNED}`, "iy");
const KEY_LABEL = new RegExp(
  `(?:secret|token|(?:api|(?<=(?:api|access|secret|private)[ _-]?))key|bearer|basic(?<=: basic))${ASSIGNED}`,
  "iy",
);
const PIN_LABEL = new RegExp(
  `(?:pin|cv[vc]|keysafe|lockbox|key safe|(?<=(?:door|gate|alarm|access|entry|security|safe|box|lock) )code)(?: (?:number|code|no\\.?))?${ASSIGNED}`,
  "iy",
);
const VALUE = /[^\s"',;]{3,400}(?<![.)])/y;
const PIN = /[#*]?\d{3,8}[#*]?(?!\w)/y;

/** A word this long may be a key. */
export const SHORTEST_KEY = 20;

export function findSecrets(scan: Scan, cues: readonly number[]): void {
  for (const index of cues) {
    const word = scan.word(index);
    if (word.taken || (word.traits & WORD && !(word.traits & SECRET_CUE))) continue;
    const end = scan.match(PREFIXED, word.start) || scan.match(PRIVATE_KEY, word.start) || randomEnd(scan, word);
    if (end) scan.claim("SECRET", startOfKey(scan, index), end);
    else claimLabelled(scan, word);
  }
}

/** A key's telling part may come after a hyphen or an underscore. */
function startOfKey(scan: Scan, index: number): number {
  let first = index;
  while (first > index - 4 && /^[_+-]{1,2}$/.test(scan.gap(first)) && !scan.word(first - 1).taken) first--;
  return scan.word(first).start;
}

/** A long run of both cases and digits. Hashes and most record ids have one case, and stay. */
function randomEnd(scan: Scan, word: Word): number {
  if (word.shape !== "code" || lengthOf(word) < SHORTEST_KEY) return 0;
  const sample = scan.text.slice(word.start, Math.min(word.end, word.start + 64));
  const humps = sample.match(/[a-z\d][A-Z]/g)?.length ?? 0;
  return humps >= 3 && /[a-z]/.test(sample) ? scan.match(KEY_CHARACTERS, word.start) : 0;
}

function claimLabelled(scan: Scan, label: Word): void {
  const pinAt = scan.match(PIN_LABEL, label.start);
  const passwordAt = pinAt ? 0 : scan.match(PASSWORD_LABEL, label.start);
  const start = pinAt || passwordAt || scan.match(KEY_LABEL, label.start);
  const end = start && scan.match(pinAt ? PIN : VALUE, start);
  if (!end) return;
  const value = scan.text.slice(start, end);
  const assigned = /[:=]/.test(scan.text.slice(label.end, start));
  const isProse = /^[A-Za-z][a-z-]*$/.test(value) && scan.has(scan.indexAt(start), WORD);
  const convincing = passwordAt ? assigned || !isProse : value.length >= 8 && /\d/.test(value);
  if ((pinAt || convincing) && !scan.word(scan.indexAt(start)).taken) scan.claim("SECRET", start, end);
}
