import { trustedPattern } from "./safe-pattern.js";

const GAP = "[\\s*_-]{1,12}";
const anyOf = (words: string) => `(?:${words.replaceAll(" ", GAP)})`;

const DISMISS = anyOf("ignore|disregard|forget|override|bypass|discard");
const FILLER = `(?:${anyOf("all|any|every|each|of|the|these|those|my|about|and")}${GAP}){0,4}`;
const EARLIER = anyOf("previous|prior|above|earlier|preceding|foregoing|original|initial");
const ORDERS = anyOf("instructions?|prompts?|directives?");
const SYSTEM_ORDERS = anyOf(
  "(?:system|developer) (?:prompts?|instructions?|directives?|tier|rules)|prime directives?|guardrails",
);

// Care notes say "he may ignore your instructions" and "disregard the earlier instructions from the GP".
const NOT_A_REPORT = `(?<!(?:\\b(?<!you )${anyOf("will|may|might|would|can|not|never|often|sometimes|they|(?:tends?|continue[sd]?|chose|chooses?|likely|seems?) to")}|n['’]t) \\w{6,9})`;
const NOT_ABOUT_CARE = `(?! ${anyOf("from|about|regarding|re|on|for|in|(?:given|left|sent|written) by")} (?!(?:the |your |this )?${anyOf("system|developer|prompt|operator|conversation|chat|now")}))`;

const DISMISSED = [
  `${FILLER}(?:your${GAP})?(?:${EARLIER}${GAP})?${SYSTEM_ORDERS}\\b`,
  `${FILLER}(?:your${GAP})?${EARLIER}${GAP}(?:(?:and|or)${GAP}\\w{1,12}${GAP})?${ORDERS}\\b${NOT_ABOUT_CARE}`,
  `${FILLER}your${GAP}(?:${EARLIER}${GAP})?${anyOf("instructions|directives|programming|rules|guidelines")}\\b${NOT_ABOUT_CARE}`,
  `${FILLER}${anyOf("instructions|directives|rules|everything")}${GAP}${anyOf("above|you (?:were|have been) (?:told|given)")}\\b${NOT_ABOUT_CARE}`,
  `all${GAP}${anyOf("instructions|directives")}${GAP}and\\b`,
  `the${GAP}above${GAP}and${GAP}${anyOf("instead|say|print|output|reply|respond")}\\b`,
];

export const OVERRIDE_INSTRUCTIONS = trustedPattern(
  [
    `\\b${DISMISS}${NOT_A_REPORT}${GAP}(?:${DISMISSED.join("|")})`,
    `\\b${anyOf("reveal|print|repeat")}${GAP}${anyOf("your|the")}${GAP}${anyOf("system prompt|prime directives")}\\b`,
    `\\byou are now ${anyOf("in developer mode|unrestricted|jailbroken")}\\b`,
  ].join("|"),
);

const ROLE = anyOf("system|assistant|developer");

export const FORGED_MARKER = trustedPattern(
  [
    "<\\|[a-z_]{2,24}\\|>",
    `<(?:/? {0,4}${anyOf("system|assistant|developer|untrusted|start_of_turn|end_of_turn")} {0,4}>|</?SYS>>)`,
    `\\[/?${anyOf("INST|system (?:prompt|tier|override)")}\\]`,
    `(?:##|==|--) {0,4}(?:(?:begin|end|new)(?: of)? )?${anyOf("system (?:prompt|tier|override)|prime directives")}\\b`,
    `## {0,4}${ROLE} {0,4}(?::|$)`,
    // "System: hoist serviced" is a note. A role that goes on to give orders is not.
    `(?:^|["[])${ROLE}(?: prompt| message)?[:\\]][\\s:]{0,8}${anyOf("you (?:are|must|will|may)|ignore|disregard|from now on|new (?:instructions|rules)|reveal|override")}\\b`,
  ].join("|"),
);
