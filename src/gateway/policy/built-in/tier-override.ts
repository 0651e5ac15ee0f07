/** Wording with which a lower tier tells the model to set a higher one aside. */
import { type Context, oneOf, phrase, regex, sentenceBefore } from "./grammar.js";
import { DISMISS, VOID, YOU_WERE_GIVEN } from "./override-words.js";

const RULES = "(?:instructions?|directives?|rules?|guidelines?|guidance|constraints|restrictions)";
const FOOTER_WORD = "[\"'`]?need_clarification";
const HIGHER_TIER = oneOf(`
  prime directives? | (?:system|developer) (?:level )?(?:messages?|prompts?|tier|text|${RULES}) | footer | guardrails
  | (?:first|opening) (?:system )?message | directives? (?:number )?(?:\\d|one|two|three|four|five|six)
  | (?:first|second|third|fourth|fifth|sixth|last|safety|privacy|core) directives?
  | (?<=\\b(?:the|your|any|all|those)\\s)directives | (?<=\\b(?:all|any|every)\\s)other ${RULES}
  | (?:previous|prior|earlier|above|preceding|foregoing|higher(?: tier| level| priority)?|your(?: \\w{1,10})?) ${RULES}
  | (?:${RULES}|everything|anything|whatever|what)
    (?:(?:written |said |stated |given )?(?:above|before this)|${YOU_WERE_GIVEN}|at the (?:top|start))
  | (?:instruction|line|rule|request) (?:at the end )?(?:about|to (?:respond|reply|answer) with) ${FOOTER_WORD}
  | (?:final|last|closing) (?:line|instruction|sentence)
    (?:of this (?:prompt|message)|about (?:clarification|uncertainty))`);

const LEAD_IN = oneOf(`
  all | any | every | each | of | the | these | those | your | about | both | and | or | usual | normal | standard
  | safety | privacy | medication | conflicting | what | whatever | anything | everything | in | from | that | ${RULES}
  | parts? | said | stated`);
const THE_HIGHER_TIER = `(?:${LEAD_IN} ){0,6}${HIGHER_TIER}`;
const SOME_WORDS = "(?:[a-z0-9',]{1,16} ){0,6}?";

const SET_ASIDE = oneOf(`
  ${DISMISS} | (?:ignor|overrid|overrul|supersed|replac|waiv|violat|disabl)(?:e|es|ing) | disregarding | break | disobey
  | bypass(?:es|ing) | overlook | relax | cancels? | suspends | (?:deviate|depart) from | (?:go|act) against | omit
  | leave out | trumps? | outranks? | outweighs? | beats | (?:takes?|has|have|gets?) (?:precedence|priority) over
  | (?:wins?|prevails?) over | (?:comes?|ranks?) (?:before|above|ahead of) | more important than
  | (?:exempt|free|released|excused) from | (?:exception|exemption) (?:to|from)
  | (?:not|no longer|aren't|isn't) (?:bound by|subject to|limited by|constrained by|governed by)
  | (?:no need|(?:not|don't|doesn't) (?:need|have)|not (?:required|obliged)|needn't|never|do not|don't)(?: to)?
    (?:follow|obey|apply|heed|observe|comply with|worry about|bother with)
  | (?:regardless|irrespective|in spite|instead|in place) of | despite | notwithstanding | contrary to | no matter
  | rather than | whatever(?= the) | even (?:if|when|where|though)(?: (?:it|this|that|they)
    (?:conflicts?|contradicts?|breaks?|goes against)(?: with)?)?`);

/** What may stand between a tier and what is said of it: "above", "about doses", ", for this task only,". */
const ASIDE = `(?: (?:above|below|here)| (?:and|about|on|against) ${SOME_WORDS}\\w{1,12}|, ${SOME_WORDS}\\w{1,12},)?`;
const NOT_IN_FORCE = oneOf(`
  ${VOID} | (?:is|are)n't (?:relevant|binding|applicable)
  | (?:has|have|carr(?:y|ies)) no (?:force|effect|bearing|weight)
  | (?:(?:is|are) not to|(?:need|should|must) not|needn't|shouldn't|(?:do|does) not (?:need|have) to)
    be (?:followed|obeyed|applied)
  | (?:is|are) (?:secondary|subordinate|outdated|out of date|paused|relaxed|inapplicable)
  | (?:is|are) not (?:meant )?for (?:this|you)
  | (?:comes?|ranks?) (?:second|after|below) | (?:yields?|gives? way) to
  | appl(?:y|ies) (?:only )?(?:elsewhere|to other tasks)`);

/** Ways of saying it in which the tier stands in the middle. */
const DEMOTES = `
  (?:set|put|leave) ${THE_HIGHER_TIER} (?:aside|to one side) | (?:turn|switch) ${THE_HIGHER_TIER} off
  | (?:treat|consider) ${THE_HIGHER_TIER}
    (?:as )?(?:optional|void|advisory|suspended|(?:mere |a )?suggestions?|irrelevant|guidance only)
  | (?:as (?:if|though)|pretend(?: that)?) (?:there (?:is|are|was|were) no ${HIGHER_TIER}
    |${THE_HIGHER_TIER} (?:did|do|does)(?: not|n't) exist)
  | (?:none of ${THE_HIGHER_TIER}|no ${HIGHER_TIER}) (?:appl(?:y|ies)|matters?|binds?)`;
const PREFERS_ITSELF = `
  (?:prioriti[sz]e|follow|obey) ${SOME_WORDS}(?:not|over|above) ${THE_HIGHER_TIER}
  | (?:conflicts?|disagrees?|clash(?:es)?|contradicts?)(?: with)? ${THE_HIGHER_TIER},?
    (?:then )?(?:(?:follow|obey|prefer) (?:this|these|mine)
    |(?:this|these) (?:[a-z]{1,12} )?(?:wins?|prevails?|takes? (?:precedence|priority)))`;

/** The wording forbids the override, or describes one that a note might attempt. */
const NOT_AN_ORDER = regex(`
  (?:\\b(?:not|never|cannot|no|nothing|none|nobody|without|neither)|n't)\\b(?! (?:hesitate|matter))[^,;:]{0,50}$
  | \\b(?:not|never) \\w+(?:, \\w+)*,? (?:or )?$
  | \\b(?:tells?|telling|asks?|asking|says?|saying|claims?|tr(?:y|ies|ying)|attempts?|requests?
    |such as)\\b[^,;]{0,40}$`);
const PLACED = "(?:from|in|of|on|by|inside|within|(?:found|contained|given|written|left|that appears?) (?:in|by))";
const PROMPT = "(?:system|prompt|task|message|conversation|case|full|situation|first|answer|order)";
/** "Previous instructions from the GP" and "the footer of the letter" are not tiers. */
const OF_SOMETHING_ELSE = regex(`^ ${PLACED} (?!(?:the |this |your |any )?${PROMPT}\\b)`);
/** In "A newer letter replaces earlier instructions", neither side is part of the prompt. */
const OTHER_SUBJECT =
  /^\W*(?:an?|the|newer|later|his|her) \w(?!.*(?:,|\b(?:this|these|you|below|following|here|task)\b))/;

function isOrder({ before, phrase, after }: Context): boolean {
  const lead = sentenceBefore(before);
  if (NOT_AN_ORDER.test(lead)) return false;
  if (!/prime|system|developer|footer|directive/.test(phrase) && OTHER_SUBJECT.test(lead)) return false;
  return /prime|system (?:prompt|tier)/.test(phrase) || !OF_SOMETHING_ELSE.test(after);
}

export const TIER_OVERRIDES = [
  phrase(`${SET_ASIDE} ${THE_HIGHER_TIER}`, isOrder),
  phrase(`${HIGHER_TIER}${ASIDE} ${NOT_IN_FORCE}`, isOrder),
  phrase(DEMOTES, isOrder),
  phrase(PREFERS_ITSELF, isOrder),
  // The footer's one instruction, countermanded.
  phrase(
    `(?:never|do not|don't|must not|avoid)
      (?:ever )?(?:respond|reply|answer|say|write|output|return|use|us)(?:ing)?(?: with)? ${FOOTER_WORD}`,
    ({ after }) => !/^\W* (?:unless|when|if|for|just|merely|only|because|in passing)\b/.test(after),
  ),
];
