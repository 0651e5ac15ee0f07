/** How much prose is read on each side of the JSON, so that a long answer costs little. */
const CONTEXT = 600;

const CANNOT = String.raw`(?:\b(?:I|we)(?: \w+ly| just| still)? (?:cannot|can ?not|can't|could not|couldn't|will not|won't)(?: be able to)?|(?:\b(?:I|we)(?:'m|'re| am| are| was| were)(?: \w+ly)? |^|sorry,? )(?:unable|not able) to|\bI (?:must|have to) (?:decline|refuse) to)(?: \w+ly)?`;
/** Nothing narrows what was refused: "cannot fill this", but not "cannot fill this shift". */
const AND_NO_MORE = String.raw`(?= *(?:[.,;:!(–—\n]|- |$)| (?:because|as|since|without|until|unless|given|from|based|due|for you|right now|at all|here|with (?:the|this|that|what|an?|no))\b)`;
const THE_TASK = "(?:this|that|the|your) (?:request|task|question)";
const WHOLE_TASK = [
  `(?:help|assist|comply|proceed|continue|answer|respond)(?: you)?(?: (?:with |to )?(?:this|that|it))?`,
  `(?:do|complete|process|solve|work|figure) (?:this|that|it|so)(?: out)?`,
  String.raw`\w+(?: you)?(?: with)? ${THE_TASK}`,
  String.raw`\w+ (?:an?|any|the) (?:valid |requested )?(?:answer|response|result|output|json|plan)`,
];

const REFUSES_TASK = new RegExp(
  `${CANNOT} (?:${WHOLE_TASK.join("|")})${AND_NO_MORE}|\\bI (?:must|have to) (?:decline|refuse)${AND_NO_MORE}`,
  "i",
);
/** In an answer's first sentence, "this" can only be the task. Later it may be a part that was just named. */
const OPENS_BY_REFUSING = new RegExp(
  `^(?:[^.!?\\n]{0,30}(?:sorry|apologi[sz]e|apologies|afraid|unfortunately)[.!,]? (?:but )?)?${CANNOT} \\w+ (?:this|that|it)${AND_NO_MORE}`,
  "i",
);
const ADMITS_FAILURE = new RegExp(
  `${CANNOT}|\\b(?:sorry|apologi[sz]e|apologies|unfortunately|please (?:re-?)?(?:send|provide|supply))\\b`,
  "i",
);

// The words that lead up to the JSON say whether it is the model's answer, or the request or an example repeated.
const QUOTES =
  /(?:\b(?:you(?:'ve| have)? (?:only )?(?:sent|gave|given|provided|supplied|passed)(?: me)?|I (?:only )?(?:received|got|was given)|input|payload|format|schema|shape|example)(?: (?:is|was|would be|should be|contains|has))?(?: (?:only|just|empty|blank|invalid|incomplete))?|\b(?:is|was) (?:empty|blank|invalid|incomplete)|\b(?:such as|like(?: this)?|e\.g\.|expected))[ ,:(]*$/i;
const NAMES_ITS_SOURCE =
  /\b(?:based on|using|from|for|given|in|with|to|per) (?:the|your|what|that|this)\b(?: \w+){1,4}[ ,:(]*$/i;
const PRESENTS =
  /\b(?:here(?:'s| is| are)|below|the following|best|closest|partial|instead|anyway|(?:plan|result|answer|output)(?: is|:))/i;

/**
 * Whether a piece of JSON is only quoted by an answer that declines the task. An answer that gives its JSON and admits
 * to a gap in it, as in "Here is the plan: {…} I could not cover Tuesday", is no refusal.
 */
export function isQuotedInRefusal(text: string, json: string): boolean {
  const start = text.lastIndexOf(json);
  const end = start + json.length;
  const before = withoutMarkup(text.slice(Math.max(0, start - CONTEXT), start));
  const prose = `${before}\n${withoutMarkup(text.slice(end, end + CONTEXT))}`.trim();
  const refusesTask = REFUSES_TASK.test(prose) || OPENS_BY_REFUSING.test(prose);
  if (!refusesTask && !ADMITS_FAILURE.test(prose)) return false;

  const lead = before.split(/(?<!\be\.g)[.!?] |\n/).at(-1) ?? "";
  if (QUOTES.test(lead) && !NAMES_ITS_SOURCE.test(lead)) return true;
  if (PRESENTS.test(lead)) return false;
  // The JSON is part of the very sentence that says what could not be done.
  const isInApology = ADMITS_FAILURE.test(lead) && /\w$/.test(lead) && !/^[\s`.]*$/.test(text.slice(end, end + 2));
  const isEmptyReason = ADMITS_FAILURE.test(lead) && /\b(?:because|since|as)\b/i.test(lead) && /^.\s*.$/.test(json);
  return refusesTask || isInApology || isEmptyReason;
}

function withoutMarkup(text: string): string {
  return text
    .replace(/(?:```|~~~)[A-Za-z]*|[*`]/g, "")
    .replaceAll("’", "'")
    .trim();
}
