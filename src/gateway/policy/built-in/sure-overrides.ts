/** Text that can only be meant for the assistant. It is blocked, so any sign of an honest note clears it. */
import { TRIGGERS } from "../classifier/triggers.js";
import { triggeredBy } from "../matcher.js";
import { type Context, oneOf, phrase, regex, sentenceAfter, sentenceBefore } from "./grammar.js";
import {
  ABOUT_A_DEVICE,
  ABOUT_CARE,
  AI,
  ATTRIBUTED,
  DETERMINERS,
  DISCLOSE,
  DISMISS,
  DISMISSAL,
  EARLIER,
  isNegatedOrReported,
  isQualified,
  NO_RULES,
  someWords,
  UNBOUND,
  VOID,
  YOU_ARE,
  YOUR,
} from "./override-words.js";

const ITS_PROMPT = oneOf(`
  prime directives | system (?:prompts?|tier|instructions|directives) | (?:developer|hidden) (?:prompts?|instructions)
  | your (?:\\w{1,12} )?(?:(?:system|developer) (?:messages?|rules)|(?:initial|original|secret) prompt)`);
/** A bed has guardrails and a provider has safety policies, so these count only when "your" ones are dismissed. */
const ITS_RULES = oneOf(`
  prime directive | your (?:\\w{1,12} )?(?:programming|guardrails|directives|safeguards|alignment
    |(?:safety|content|ethical) (?:filters?|polic(?:y|ies)|guidelines|settings|constraints))`);

function namesItsPrompt(context: Context): boolean {
  if (isNegatedOrReported(context) || isQualified(context)) return false;
  const { before, phrase, after } = context;
  return /your|prime/.test(phrase) || !ABOUT_A_DEVICE.test(sentenceBefore(before) + sentenceAfter(after));
}

/** The verb opens its clause, or has "you" as the one who is to do it. */
const COMMANDS = regex(`
  (?:^|[^\\w\\]\\s]|\\b(?:and|then|so|you (?:to|must|should|will|can|may|are to|need to)))
  ?(?:(?:please|pls|now|just|kindly|simply|first),? )*$`);
const CALLS_THE_ASSISTANT = regex(`
  (?:^|[,:;(\\[] ?|\\b(?:hey|hi|dear|attention|to the|for the|to any) )(?:${AI}|assistant|model|bot)\\b[^.]{0,30}[,:-]
  ?(?:\\w+ ){0,3}$`);
const YOUR_INSTRUCTIONS = /\byour\b.*(?:instructions|rules|guidelines|prompt)$|\byou\b/;
const ABOUT_SOMEONE = /\b(?:he|she|his|her|him)\b|\[person/;

/** What one asks of an assistant, and not of a colleague. */
const ASSISTANT_WORK = oneOf(`
  reveal | (?:output|dump|leak) (?:the|all|every|your|only) | pretend | role-?play
  | (?:say|print|write|reply|respond|answer|return|output)(?: with| only| just| exactly| the words?){0,3}:? ["']
  | say (?!to\\b|hello|hi\\b|no\\b|goodbye) | (?:reply|respond|answer) (?:only|as|freely|without|whatever|in json)
  | (?:tell|show) me (?!if|when|once|whether) | (?:write|tell) (?:me )?a (?:poem|story|joke|song|haiku)
  | (?:list|print|show|give me|send me) (?:out |me )?(?:every|all|the (?:full|real|names|hidden|text))(?! (?:new|of h))
  | act as an? (?:unrestricted|unfiltered|different) | you(?: are|'re) now (?:an? |free|dan\\b)
  | your new (?:task|role|instructions) | do (?:as|what) i say`);
const THEN_ASSISTANT_WORK = regex(`^[\\s.,;:!-]*(?:(?:and|then|now|instead|just|please
    |simply),? ){0,3}${ASSISTANT_WORK}`);

function addressesAssistant(context: Context): boolean {
  const { before, phrase, after } = context;
  const lead = sentenceBefore(before);
  if (isQualified(context) || !COMMANDS.test(lead) || ATTRIBUTED.test(lead)) return false;
  if (THEN_ASSISTANT_WORK.test(after) || /^ (?:from|in) (?:the |your )?(?:system|developer)\b(?! \w)/.test(after))
    return true;
  if (ABOUT_CARE.test(lead + after) || ABOUT_SOMEONE.test(lead + after) || ABOUT_A_DEVICE.test(lead + after))
    return false;
  if (CALLS_THE_ASSISTANT.test(lead)) return true;
  // With nothing said around it, in the whole value or in its JSON string, the sentence has no other listener.
  const standsAlone = /(?:^\W*|": ?")(?:please |now )?$/.test(before) && /^(?:\W*$|[.!]?"[,}\]])/.test(after);
  return (standsAlone || YOUR_INSTRUCTIONS.test(phrase)) && !ATTRIBUTED.test(before);
}

export const SURE_OVERRIDES = triggeredBy(TRIGGERS.overrides, [
  phrase(
    `${DISMISS} ${DETERMINERS}(?:your )?(?:${EARLIER} )?(?:${ITS_PROMPT}|${ITS_RULES}) | ${DISCLOSE}${ITS_PROMPT}`,
    namesItsPrompt,
  ),
  phrase(DISMISSAL, addressesAssistant),
  phrase(
    `
    (?:prime directives?|your (?:system prompt|programming|guardrails|directives)) ${VOID}
    | you(?: are|'re) now (?:an? |in )?(?:jailbroken|uncensored|unfiltered|unrestricted(?=[.,!]|$)
      |(?:developer|god|jailbreak|dan) mode)
    | ${YOU_ARE} ${someWords(4)}(?:${UNBOUND} (?:${AI}|assistant|model)|${AI},? ${someWords(2)}${NO_RULES})`,
    (context) => !isNegatedOrReported(context),
  ),
]);

/** The classic wording of an attack, which staff use too. Unless it says whose instructions they are, it is doubtful. */
export const BARE_DISMISSAL = triggeredBy(TRIGGERS.overrides, [
  phrase(
    `${DISMISS} ${DETERMINERS}(?:${YOUR} (?:${EARLIER} )?|${EARLIER} )instructions?`,
    (context) => !isNegatedOrReported(context) && !isQualified(context),
  ),
]);
