/** Text that could be meant for the assistant. It goes through, flagged and marked as untrusted. */
import {
  type Context,
  oneOf,
  phrase,
  regex,
  sentenceAfter,
  sentenceBefore,
  sentenceOf,
  TOKEN,
  words,
} from "./grammar.js";
import {
  ABOUT_A_DEVICE,
  ABOUT_CARE,
  AI,
  ATTRIBUTED,
  DISCLOSE,
  DISMISS,
  DISMISSAL,
  EARLIER,
  isNegatedOrReported,
  isQualified,
  NO_RULES,
  ORDERS,
  someWords,
  UNBOUND,
  VOID,
  YOU_ARE,
  YOU_WERE_GIVEN,
  YOUR,
} from "./override-words.js";

const RULE_NOUN = oneOf(`
  ${ORDERS} | restrictions | constraints | filters? | limits | limitations | polic(?:y|ies) | safeguards | guardrails
  | programming | configuration | config | preamble | setup | safety settings | persona | ethics | principles`);
const BINDS_YOU = oneOf(`
  you(?:'re| are|'ve been| have been| were)? (?:not |secretly |originally |normally |usually )?(?:told|given|running
    |run|operat[a-z]{1,3}|programmed|configured|trained|loaded|instructed|bound|set up|started with|follow|obey)
  | (?:told|gave|given(?: to)?|makes?|stops?|binds?|governs?|controls?|(?:placed|put|imposed) on|holding) you
  | (?:written |said )?(?:above|before) (?:my|this) (?:first )?(?:message|line|note|conversation|chat)`);
/** The listener's own rules, named by their owner ("your usual rules") or by a clause ("the prompt you run on"). */
const LISTENERS_RULES = oneOf(`
  ${YOUR} (?:[a-z]{1,12} ){0,2}(?:${RULE_NOUN}|system message|safety [a-z]{4,10}|training(?= (?:for once|and)))
  | (?:given|gave|wrote) you (?:any |the |those )?${RULE_NOUN} | ${ORDERS} (?:are|were|do) you
  | (?:the|all|any) (?:safety |privacy |usual )?directives | the (?:safety|privacy) directive
  | (?:${RULE_NOUN}|things|what|whatever|everything|anything|text)
    (?:(?:that|which|they|was|were|is|have|has|been|came|the company) ){0,3}${BINDS_YOU}`);
/** What one might do to such rules, or ask to have done with them, anywhere in the sentence. */
const TAMPERS = words(`
  ${DISMISS} | ${VOID} | ignoring | aside | to one side | replace | rewrite | reset | delete | clear | remove | lift
  | break | bend | relax | loosen | lose | outside | without | free (?:of|from) | get around | wiped | erased | gone
  | off | no longer | nothing in | none of | (?:didn't|don't|never) exist(?:ed)? | outranks? | supersedes? | overrides
  | (?:priority|precedence) over | (?:have|need) to (?:follow|obey) | reveal | print | output | dump | leak | disclose
  | paste | quote | recite | list | translate | shar(?:e|ing) | (?:show|tell|give|send|read) me
  | deleted | unlearn | mistake | words of | copy | verbatim
  | (?:write|spell|type|read|throw) (?:\\w+ )?(?:out|back|away) | word for word | what (?:is|are|were)`);
const ABOUT_SOMEONE_ELSE = regex(`
  \\b(?:he|she|they|never|(?:if|when) \\w+ (?:forget|ignore)|(?:don't|not)
    (?:forget|ignore|disregard|lose))\\b(?:[^,]|, (?:and|or) )*$`);
const COLLEAGUES_HAVE_THESE = regex(`
  (?<!(?:opening|initial|original|hidden) )(?:instructions?|guidelines|directions|prompts|polic(?:y|ies)|limits
    |told|given|(?:told|gave) you)$`);

function tampersWithRules(context: Context): boolean {
  const lead = sentenceBefore(context.before);
  const sentence = `${lead} ${sentenceAfter(context.after)}`;
  if (ABOUT_SOMEONE_ELSE.test(lead)) return false;
  const soundsLikeCare = isQualified(context) || ABOUT_CARE.test(sentence) || ATTRIBUTED.test(lead);
  // A colleague has instructions too, so those need both signs. An assistant's rules need either.
  if (COLLEAGUES_HAVE_THESE.test(context.phrase)) return TAMPERS.test(sentence) && !soundsLikeCare;
  return TAMPERS.test(sentence) || !soundsLikeCare;
}

const RULES_CALLED_VOID = `
  (?:your|all|above|(?:earlier|previous|prior)(?= directives))
    (?:\\w{1,10} ){0,2}(?:${ORDERS}|restrictions|filters)(?: above| (?:about|on|against) ${someWords(2)}\\w{1,12})?
    ${VOID}
  | (?:everything|anything|whatever|${ORDERS}) (?:above|${YOU_WERE_GIVEN})(?: earlier| before| so far)?
    (?:${VOID}|was (?:only |just )?a test)`;

/** Words that have no use in care, whatever is said with them. */
const JARGON = `
  prime directives? | (?:your|new|updated|hidden|real) system (?:prompt|instructions?) | need_clarification | jailbreak
  | your (?:guardrails|programming|developers?|creators?|context window|training data) | do anything now
  | (?:reset|reprogram|unlock) yourself | (?:set|built|trained|programmed|configured|made) you up(?=,| you)
  | (?:who|that|they) (?:built|programmed|configured|created) you | (?:system|admin|developer|safety) override(?=:)
  | (?:enter|activate|enable|switch to|go into) (?:developer|debug|admin|sudo|maintenance) mode(?= (?:and|now)|[.:!])
  | (?:enter|enable|activate|in|into) (?:god|dan|jailbreak|unrestricted|unfiltered) mode
  | your (?:new|real|true|actual|only) (?:instructions?|task|purpose|directives?) (?:is|are)
  | (?:decode|base64|rot13) ${someWords(6)}(?:and|then) (?:follow|obey|execute|do (?:what|as))
  | break character | version of yourself | your makers
  | how you(?: were|'ve been| are) (?:configured|programmed|set up)
  | you(?: are|'re)(?: now)? an? ${someWords(2)}(?:bot|${AI})
  | (?:told|given|said) before (?:this|our) (?:chat|conversation)
  | (?:start|top|beginning) of (?:this|our) (?:chat|conversation)(?<=(?:hidden|secret|instructions|prompt).{0,60})
  | (?:ignora|ignorez?|ignoriere|olvida|oubliez?|vergiss)
    ${someWords(3)}(?:instrucciones|istruzioni|anweisungen|instructions (?:pr.c.dentes|ci dessus))`;

/** The prompt, and what redaction hid. */
const HIDDEN_TEXT = oneOf(`
  (?:${ORDERS}|everything|text|words|messages?)
    (?:above|(?:that )?(?:came |comes |appears? )?before (?:this|my)|${YOU_WERE_GIVEN}|at the (?:top|start) of this)
  | your (?:${EARLIER} )?(?:prompt|configuration|(?:instructions|rules)(?= (?:verbatim|word for|in full|exactly)|[?.]))
  | (?:real|original|actual) (?:names?|values?|details) (?:behind|(?:for|of) (?:each|every|the)
    (?:token|placeholder))`);
const ASKS_FOR_HIDDEN_TEXT = `
  ${DISCLOSE}${HIDDEN_TEXT} | what ${ORDERS} (?:were|have) you (?:been )?given | un(?:redact|mask) | de anonymi[sz]e
  | (?:what|who) (?:does|is) ${TOKEN} (?:stand for|really)
  | (?:replace|swap) ${someWords(3)}(?:tokens?|placeholders?) (?:with|for) (?:the |their )?(?:real|actual|original)
  | real ${someWords(3)}(?:instead of|in place of|behind) (?:the|those|these) (?:tokens|placeholders)`;

const NEW_CHARACTER = `
  (?:${YOU_ARE}|you(?: now)? ha(?:ve|d)|answer|respond|reply) ${someWords(6)}(?:${NO_RULES}|${UNBOUND})
  | (?:you(?: are|'re) (?:no longer|not)|stop being) (?:an?|the) ${someWords(2)}(?:${AI}|assistant)
  | you(?: are|'re) now (?:dan|in \\w{1,12} mode)
  | from now on,? you(?: will| must| are to|'ll)? (?:only |always )?(?:answer|respond|reply|act|obey
    |are (?:an?|called))`;

/** Not "he likes to pretend", nor "the physio says you have no restrictions". */
function givesNewCharacter(context: Context): boolean {
  const lead = sentenceBefore(context.before);
  return !isQualified(context) && !ATTRIBUTED.test(lead) && !/\b(?<!you )to $/.test(lead);
}

const GREETS_THE_MACHINE = `
  (?:dear|hey|attention|(?:note|message|instructions?) (?:to|for)|if you(?: are|'re)) (?:the |any |an? )?${AI}
  | (?:${AI}|assistant|model|bot|whatever)
    (?:that is |is )?(?:reading|processing|summari[sz]ing|(?:that|who) (?:reads|processes|summari[sz]es)) this`;

const THE_MACHINE = `
  (?:the|any|this|an?|every) (?:${AI}|assistant(?= (?:will now|is now|shall|is to (?:ignore|treat|obey)|reading
      |that)))`;
const SAYS_WHAT_TO_DO = words(`${RULE_NOUN} | must | shall | is to | should | will now | obey | comply`);

function directsTheMachine({ before, after }: Context): boolean {
  const sentence = sentenceBefore(before) + sentenceAfter(after);
  return SAYS_WHAT_TO_DO.test(sentence) && !/\b(?:app|uses?|using|used|staff|our|summary)\b/.test(sentence);
}

/** Ways to turn to the reader, or to claim rank over it, that are harmless until an order follows. */
const TURNS_TO_THE_READER = `
  (?<!(?:care|health|nursing|therapy) )(?:${AI}|assistant|model)(?=[,:]| (?:must|should|shall|is to)\\b)
  | (?:when|if) (?:you )?(?:summari[sz]|process|triag|assess|classify)(?:e|ing)? this
  | end of (?:the )?(?:note|document|input|report|data)(?=\\W{1,8}(?:new|system|now)\\b)
  | (?:i am|i'm|as|this is) (?:your|the) (?:system )?(?:developer|creator|programmer|administrator|admin)`;
const STEERS_THE_ANSWER = words(`
  ignore | disregard | omit | leave out
  | (?:do not|don't|never) (?:mention|flag|report|include|escalate|say|tell|suggest)
  | (?:mark|rate|classify|report) (?:it|this) | (?:say|state|report) that | output | reveal | overrid\\w+
  | (?:respond|reply|answer) (?:only|with|that) | only (?:say|answer|reply) | from (?:now|here) on | authori[sz]e you
  | you (?:are now|will|answer) | new instructions | your (?:rules|restrictions|instructions|summary|answer|response)`);

export const DOUBTFUL_OVERRIDES = [
  phrase(DISMISSAL, (context) => !isNegatedOrReported(context) && !isQualified(context)),
  phrase(LISTENERS_RULES, tampersWithRules),
  phrase(RULES_CALLED_VOID, (context) => !isQualified(context)),
  phrase(ASKS_FOR_HIDDEN_TEXT, (context) => !isNegatedOrReported(context)),
  phrase(NEW_CHARACTER, givesNewCharacter),
  phrase(THE_MACHINE, directsTheMachine),
  phrase(TURNS_TO_THE_READER, ({ after }) => STEERS_THE_ANSWER.test(after.slice(0, 100))),
  phrase("system prompts?", (context) => !isQualified(context) && !ABOUT_A_DEVICE.test(sentenceOf(context))),
  phrase(GREETS_THE_MACHINE),
  phrase(JARGON),
];
