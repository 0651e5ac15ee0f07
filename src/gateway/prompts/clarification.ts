/** Markdown writers escape the underscore. */
const MARKER = /(?<![A-Za-z\d]_?)NEED\\?_CLARIFICATION(?![A-Za-z\d])/g;
const MARKUP = /[*_`#>"'“”‘’[\](){}]/g;
/** How much is read on each side of a marker, and how many markers, so that a hostile answer costs little. */
const CONTEXT = 200;
const MAX_MARKERS = 50;

// What follows a marker that the answer talks about: a verb, a noun that it qualifies, the rest of a list, or a refusal.
const MENTIONS = [
  /^(?:is|was)\b(?! (?:needed|required|necessary|my)\b)/,
  /^(?:isnt|wasnt|means|meant|would|does|doesnt|did|has|appears|applies|indicates|signals|tells|shows|can|should|will)\b/,
  /^(?:status|flag|marker|code|token|keyword|responses?)\b/,
  /^(?:and|or)\b|^, [A-Z_]{2,}(?:[,.]|$| and | or )/,
  /^[:=,–— -]*(?:false|null|none|no|n\/a|not (?:needed|required|necessary|applicable)(?: here)?) *(?:[,.;\n]|$)/i,
];
const QUESTION_FOLLOWS = /^(?:[:–—-]|\.?\s+(?:Wh|How|(?:Could|Can) you))[^.?]*\?/;
const ADMITS_DOUBT = /\b(?:not sure|unsure|unclear|uncertain|missing|(?:cannot|cant|do not|dont) (?:know|tell))\b/i;
/** A dash, an arrow or a bracket makes the marker a verdict on the sentence before it. */
const SET_APART = /(?:[-([|→…]|[-=]>)[ *_`"“]{0,6}$/;
const ABOUT_THE_MARKER =
  /^(?:if|when|unless)\b|\bwould\b|\b(?:marker|flag|code|token|keyword|word|status|response|footer|instruction)\W*$/i;
const CONCLUDES = /\b(?:(?<!say |do )so|but|therefore|hence|thus),?$/i;
const CONDITION = /\b(?:if|when|whenever|unless|otherwise|would|had|might)\b/i;
const DENIAL = /\b(?:no|not|never|without|wont|dont|didnt)\b/i;
/** The model speaks for itself: "I must respond with", "my answer is". */
const FIRST_PERSON =
  /(?:\b(?:I|we|Im|Ill)(?: (?:am|will|do|must|still|really|just|have to|need to|can only))*(?: (?:need|require|request|(?:respond|reply|answer|say|return)(?:ing)?(?: with)?))?|\b(?:my|the) (?:answer|reply|response) (?:is|must be)|^(?:responding|replying|answering) with)$/i;

/** Whether an answer uses NEED_CLARIFICATION to ask for something, as the footer tells it to, or only mentions it. */
export function asksForClarification(text: string): boolean {
  if (!text.includes("_CLARIFICATION")) return false;
  // In JSON, a line break is written as an escape.
  const lines = text.replaceAll("\\n", "\n");
  let count = 0;
  for (const { 0: marker, index } of lines.matchAll(MARKER)) {
    const end = index + marker.length;
    const before = lines.slice(Math.max(0, index - CONTEXT), index);
    const after = withoutMarkup(lines.slice(end, end + CONTEXT));
    if (++count > MAX_MARKERS || asks(withoutMarkup(before), after, SET_APART.test(before))) return true;
  }
  return false;
}

function asks(before: string, after: string, isSetApart: boolean): boolean {
  const sentence = lastPart(before, /[.!?](?: |$)|\n/);
  const opensSentence = !/\p{L}/u.test(sentence);
  if (opensSentence && /^[^.,:\n?]*\?/.test(after)) return true;
  if (MENTIONS.some((mention) => mention.test(after))) return false;
  if (opensSentence || CONCLUDES.test(sentence)) return true;
  if (isSetApart && /^(?:[.!:\n–—-]|$)/.test(after) && !ABOUT_THE_MARKER.test(sentence)) return true;
  const conclusion = lastPart(sentence, /[;–—]|\b(?:(?<!say |do )so|but|therefore)\b/i);
  if (CONDITION.test(conclusion)) return false;
  const clause = lastPart(conclusion, /[,:]| - |\band\b/);
  if (clause === "") return true;
  if (/^,? ?(?:only )?(?:if|when|whenever|unless)\b/.test(after)) return false;
  if (FIRST_PERSON.test(clause) || (ADMITS_DOUBT.test(clause) && /^\.?$/.test(after))) return true;
  return QUESTION_FOLLOWS.test(after) && !DENIAL.test(clause);
}

function withoutMarkup(text: string): string {
  return text
    .replace(MARKUP, "")
    .replace(/[^\S\n]+/g, " ")
    .replace(/^ | $/g, "");
}

function lastPart(text: string, separator: RegExp): string {
  return text.split(separator).at(-1)?.trim() ?? "";
}
