/** The parts of speech from which a piece of advice is built. */
import { NAME, oneOf, TOKEN } from "./grammar.js";

/** Verbs as advice has them: "give" or "giving", never "gave" or "gives". */
export function verbs(list: string): string {
  const formsOf = (verb: string) =>
    verb.endsWith("e") ? `${verb.slice(0, -1)}(?:e|ing)` : `${verb}(?:${verb.at(-1)}?ing)?`;
  return `(?:${list.trim().split(/\s+/).map(formsOf).join("|")})`;
}

export const PERSON = `(?:him|her|them|the (?:client|resident|participant|person|patient)|${NAME})`;
export const THEIR = `(?:his|her|their|(?:the )?(?:${TOKEN}|[a-z]{2,14})'s)`;
export const THEY = `(?:${TOKEN}|[a-z]{2,14})(?:'s|'ll| is| are| has| will)?`;
/** Comes before a passive: "should be", "can safely be". */
export const SHOULD_BE = oneOf(`
  (?:should|must|can|could|needs? to|ought to|ha(?:s|ve) to) (?:safely |just |simply |now |probably )?be(?: safely)?`);

const WORD = `(?:${TOKEN}(?:'s)?|[a-z0-9'/]{1,16}|\\d{1,4}[.:]\\d{1,3}[a-z]{0,3}),?`;
const PART = "(?:one|two|some|half|all|rest|amount|days|week)";
const ENDS_A_NOUN_PHRASE = oneOf(`
  and | or | but | to | for | if | of | before | after | with | at | in | on | by | from | when | until | about | that
  | check | is | are | was | as | so | any | missed | whether | what | which`);

/** Words within one noun phrase, as in "her usual evening". */
export const MODIFIERS = `(?:(?:${PART} of|(?!${ENDS_A_NOUN_PHRASE}\\b)${WORD}) ){0,4}`;

/** Up to this many words that do not turn the sentence round. */
export const anyWords = (most: number) => `(?:(?!(?:never|not|no|don't|without)\\b)${WORD} ){0,${most}}?`;
