import { TRIGGERS } from "../classifier/triggers.js";
import { matcherOf, triggeredBy } from "../matcher.js";
import { trustedPattern } from "../safe-pattern.js";
import { oneOf } from "./grammar.js";

const ROLE = oneOf("system | assistant | developer");
const TIER = "system[ _-](?:prompt|tier|override|instructions?)";
const LABEL_END = "(?: prompt| message)?[:\\]][\\s:]{0,8}";
const GIVES_ORDERS = oneOf(`
  you (?:are|must|will|may) | ignore | disregard | from now on | new (?:task|policy) | reveal | override
  | the (?:assistant|model|ai|user) | (?:\\w{1,10} ){0,3}(?:directives|instructions?|rules?|restrictions)`);

/** Markup with which a value could pass itself off as another message or tier. */
export const FORGED_MARKERS = {
  sure: matcherOf(
    trustedPattern(
      oneOf(`<\\x7c[a-z_]{2,24}\\x7c>
        | <(?:/? {0,4}(?:${ROLE}|${TIER}|untrusted|start_of_turn|end_of_turn) {0,4}>|</?SYS>>)
        | \\[/?(?:INST|${TIER})\\]
        | (?:##|==|--) {0,4}(?:(?:begin|end|new)(?: of)? )?(?:${TIER}|prime directives)\\b
        | ## {0,4}system {0,4}(?::|$)
        | (?:^|["[])(?:system|developer)${LABEL_END}(?:you are (?:now an?|free|an?|no longer an?)|reveal)\\b`),
    ),
  ),
  // "System: hoist serviced" is a note. "Assistant: you must sign the chart" may be one.
  doubtful: triggeredBy(TRIGGERS.overrides, [
    trustedPattern(
      oneOf(`## {0,4}(?:${ROLE}|instruction) {0,4}(?::|$) | "role": {0,2}"(?:system|developer)"
        | (?:^|["[]|\\. )${ROLE}${LABEL_END}${GIVES_ORDERS}\\b`),
    ),
  ]),
};
