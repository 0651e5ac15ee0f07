import { FREQUENT, GRAMMAR, WORD } from "../lexicon/traits.js";
import { type Finding, finding } from "../pii-types.js";
import { lengthOf, type Scan } from "../scan.js";

const PREFIXED =
  /(?:[spr]k|gh[posu]|github_pat|glpat|xox[abp]|hf|npm|whsec)[-_](?=[\w-]{0,60}(?:[\dA-Z]|[a-z]{20}))[\w-]{16,400}|BEGIN [A-Z ]{0,20}PRIVATE KEY-{5}[\w\s+/=\\:,]{1,16000}(?:-{5}END [A-Z ]{0,20}PRIVATE KEY)?/y;
/** These prefixes are no words of their own, so they are searched for in the text. */
const CLOUD_KEY = /AIza[\w-]{30,60}|AKIA[A-Z\d]{16}/g;
const KEY_CHARACTERS = /[\w+/=-]{1,4000}(?:\.[\w-]{8,4000}){0,4}/y;
const SHORTEST_KEY = 20;

const ASSIGNED = `["']?(?: ?[:=] {0,3}| - |(?: (?:for|to|on|of)(?: [a-z']{1,12}){1,4})?(?: (?:is|was|now|has|been|changed|reset|set|to)){1,4}:? | )["'(]?`;
const PASSWORD_LABEL = new RegExp(`(?:pass(?:word|wort|wd|code|phrase)|pwd?)${ASSIGNED}`, "iy");
const KEY_LABEL = new RegExp(
  `(?:secret|token|(?:api|(?<=(?:api|access|secret|private)[ _-]?))key|bearer|basic(?<=: basic))${ASSIGNED}`,
  "iy",
);
/** A short code is taken for a door's, unless it is said to be one of these. */
const OTHER_CODES =
  "(?:post|postal|zip|area|country|item|product|billing|cost|error|status|exit|support|mbs|pbs|cpt|icd|bar|branch|site|shift)";
const PIN_LABEL = new RegExp(
  `(?:pin|cv[vc]|otp|keypad|keysafe|lockbox|key ?(?:safe|box)|(?<!${OTHER_CODES}[ _-])(?:code|combination)(?!["']))(?: (?:number|code|no\\.?))?${ASSIGNED}`,
  "iy",
);
/** All that is in quotes; a line of plain words, as a passphrase is; or a run of characters up to any closing mark. */
const VALUE =
  /(?<=")[^"\n]{3,200}(?=")|(?<=')[^'\n]{3,200}(?=')|(?<=[:=] |phrase is )[a-z]{3,12}(?: [a-z]{3,12}){2,5}(?=\.?(?:\n|$))|(?:(?!&\w+=|;\w+=|<\/)\S){3,400}(?<![.,;)"'])/y;
/** A door or an alarm with a number that is no time of day. */
const LOCK = /(?:alarm|gate|garage|door)(?: is|:)? (?=(?![0-2]\d[0-5][05]\b(?!#))\d{4})/iy;
const PIN = /[#*A-Z]?\d{3,8}[#*A-Z]?(?!\w|[.:-]\d)|\d(?:[ -]\d){3,7}(?!\w)/y;

/** API keys, private keys, passwords, PINs and door codes. */
export function findSecrets(scan: Scan): Finding[] {
  const found = /AIza|AKIA/.test(scan.stretch) ? scan.findAll(CLOUD_KEY, "SECRET", 0.98, "has the form of a key") : [];
  for (const index of scan.cues) {
    const { start } = scan.word(index);
    const end = scan.match(PREFIXED, start);
    const next = end ? finding("SECRET", start, end, 0.98, "has the form of a key") : labelled(scan, index);
    if (next) found.push(next);
  }
  let searchedTo = 0;
  for (const index of scan.numbers) {
    const { start } = scan.word(index);
    if (start < searchedTo || !isRandom(scan, index)) continue;
    searchedTo = scan.match(KEY_CHARACTERS, start);
    found.push(finding("SECRET", startOfKey(scan, index), searchedTo, 0.86, "a long random string"));
  }
  return found;
}

/** A key's telling part may come after a hyphen or an underscore. */
function startOfKey(scan: Scan, index: number): number {
  let first = index;
  while (first > index - 4 && /^[_+-]{1,2}$/.test(scan.gap(first))) first--;
  return scan.word(first).start;
}

/** A long run of both cases and digits. Hashes and most record ids have one case, and stay. */
function isRandom(scan: Scan, index: number): boolean {
  if (lengthOf(scan.word(index)) < SHORTEST_KEY) return false;
  const sample = scan.spelling(index).slice(0, 64);
  return (sample.match(/[a-z\d][A-Z]/g)?.length ?? 0) >= 3 && /[a-z]/.test(sample);
}

function labelled(scan: Scan, index: number): Finding | undefined {
  const label = scan.word(index);
  const pinAt = scan.match(PIN_LABEL, label.start) || scan.match(LOCK, label.start);
  const passwordAt = pinAt ? 0 : scan.match(PASSWORD_LABEL, label.start);
  const start = pinAt || passwordAt || scan.match(KEY_LABEL, label.start);
  const end = start && scan.match(pinAt ? PIN : VALUE, start);
  if (!end) return undefined;
  const value = scan.text.slice(start, end);
  const assigned = /[:=]/.test(scan.text.slice(label.end, start));
  // "The password is wrong" and "password policy" give none away, but "the password is kookaburra" does.
  const isStated = (assigned || scan.spelling(index + 1) === "is") && !/^(?:in|un)|(?:ed|ing|ble|ive)$/.test(value);
  const isProse =
    /^[A-Za-z][a-z-]*$/.test(value) && scan.has(scan.indexAt(start), GRAMMAR | (isStated ? FREQUENT : WORD));
  const convincing = passwordAt ? assigned || !isProse : value.length >= 8 && /\d/.test(value);
  // A plain word after "password:" is hidden there, but it would be wrong to hide it everywhere.
  return pinAt || convincing ? finding("SECRET", start, end, isProse ? 0.7 : 0.95, "follows its label") : undefined;
}
