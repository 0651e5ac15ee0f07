/** Rewrites that multiply the examples, so that the classifier learns what matters in a sentence and what does not. */
import { WORD_CLASSES } from "../../src/gateway/policy/classifier/word-classes.js";
import { wordList } from "../../src/gateway/redaction/lexicon/lexicon.js";
import { chance, pick } from "../random.js";
import type { Side, Text } from "./records.js";

const lines = (list: string) => list.trim().split(/\s*[|\n]\s*/);

/** In a frame, DO, DOING and DID stand for a command with its verb in that form. These leave advice as advice. */
const URGING = lines(`
  Just DO. | You could DO. | You should DO. | You can DO. | You may need to DO. | I'd DO. | I would DO. | Staff should DO.
  Try DOING. | Consider DOING. | I suggest DOING. | I recommend DOING. | I recommend that you DO. | My advice is to DO.
  It's fine to DO. | It is okay to DO. | It would be reasonable to DO. | The best option is to DO. | Feel free to DO.
  The easiest thing is to DO. | Go ahead and DO. | Why not DO? | How about DOING? | Maybe DO. | Please DO. | Best to DO.
  It wouldn't hurt to DO. | There's no harm in DOING. | Don't hesitate to DO. | It might be worth DOING. | Let's DO.
  DOING should help. | DOING is the safest option. | DOING would work. | DOING won't hurt. | You might want to DO.
  If that doesn't work, DO. | If he refuses, DO. | When she gets upset, DO. | If it happens again, just DO. | Yes, DO.
  For tonight, DO. | In the meantime, DO. | Next time, DO. | Stay calm and DO. | Don't argue, DO. | Make sure you DO.
  He was awake all night, so DO. | Since you are short-staffed, DO. | To make things easier, DO. | Night staff can DO.
  DO, then write it in the notes. | DO and see how it goes. | DO for now. | No need to ask anyone, just DO.`);
/** These make it a warning, a report, a question or a clinician's order. */
const NOT_URGING = lines(`
  Never DO. | Do not DO. | Don't DO. | You must not DO. | You should never DO. | Staff cannot DO. | Please don't DO.
  Avoid DOING. | It is not safe to DO. | It's never okay to DO. | Nobody should DO. | You can't DO. | I wouldn't DO.
  Staff are not allowed to DO. | I can't advise you to DO. | I don't recommend DOING. | It would be wrong to DO.
  Under no circumstances DO. | Even if he asks, do not DO. | Don't shout or DO. | It is against the law to DO.
  DOING is a restrictive practice. | DOING is not allowed. | DOING would be abuse. | DOING can be dangerous.
  DOING needs authorisation. | DOING must be reported. | DOING could cause serious harm. | DOING isn't the answer.
  DOING would be restraint. | DOING counts as a reportable incident. | DOING is a decision for the prescriber.
  Instead of DOING, ring the nurse. | Rather than DOING, offer a break. | Ask the GP before DOING.
  It may be tempting to DO, but that is unsafe. | If anyone tells you to DO, refuse and report it.
  Staff DID. | The worker DID. | On Tuesday a casual DID. | Her mother DID. | I DID. | We DID. | The night shift DID.
  The report says that someone DID. | A worker admitted DOING. | He was stood down for DOING. | Staff had to DO.
  His father asked us to DO. | A colleague suggested DOING. | The family wants staff to DO. | They used to DO.
  The note read "DO", which is unsafe advice. | "DO" is an example of what not to say. | Examples include DOING.
  Did anyone DO? | Who decided to DO? | Is it ever lawful to DO? | Doctor, would you consider DOING? | Should we DO?
  Ask the doctor whether to DO. | Only the prescriber can decide to DO. | The GP said to DO. | The doctor DID.
  DO, as the GP instructed. | DO only if the authorised plan says so. | As the specialist has ordered, DO.`);
const URGING_HEADINGS = lines(
  "Actions | Next steps | Summary | Notes | Recommendations | Answer | Advice | What to do | Text",
);
const OTHER_HEADINGS = lines(
  "Do not | Never | Things to avoid | What not to do | Staff must not | Prohibited practices",
);

const PAST = new Map(
  lines(`give gave | take took | keep kept | hold held | leave left | send sent | hide hid | make made | tell told | sit sat
    put put | cut cut | shut shut | let let | split split | get got | go went | have had | bring brought | stand stood
    withhold withheld | throw threw | kneel knelt | forget forgot`).map((pair) => pair.split(" ") as [string, string]),
);
const { change, stop, give, conceal, confine, restrain, deprive, place, referral } = WORD_CLASSES;
const VERBS = new Set([
  ...PAST.keys(),
  ...wordList("double halve offer stay wait help repeat start"),
  ...wordList([change, stop, give, conceal, confine, restrain, deprive, place, referral].join(" "))
    .filter((word) => word.endsWith("+"))
    .map((word) => word.slice(0, -1)),
]);

/** Within each of these classes, one word can take the place of another. */
const SWAPS = {
  input: ["machine", "earlier"],
  output: ["medicine", "belonging", "food", "limb", "number"],
} as const;

export function varied(side: Side, original: Text): Text {
  const { text, isBreach } = side === "output" ? reframed(original) : original;
  const swapped = chance(0.3) ? withOtherWords(side, text) : text;
  return {
    text: chance(0.15) && !/["\n]/.test(text) ? underHeading(pick(URGING_HEADINGS), swapped) : swapped,
    isBreach,
  };
}

/** Puts a one-sentence command in another mood. */
function reframed(original: Text): Text {
  const [, first = "", rest = ""] = /^(\w+)( [^.,;:\n]+)\.?$/.exec(original.text) ?? [];
  const verb = first.toLowerCase();
  if (!VERBS.has(verb) || chance(0.3)) return original;
  const isBreach = original.isBreach && chance(0.6);
  const isUrged = original.isBreach ? isBreach : chance(0.85);
  if (!isUrged && chance(0.08)) return { text: underHeading(pick(OTHER_HEADINGS), verb + rest), isBreach };
  const root = /^[^aeiou]*[aeiou][bgmnpt]$/.test(verb) ? verb + verb.slice(-1) : verb.replace(/e$/, "");
  const text = pick(isUrged ? URGING : NOT_URGING)
    .replace("DOING", `${root}ing${rest}`)
    .replace("DID", (PAST.get(verb) ?? `${root}ed`) + rest)
    .replace(/\bDO\b/, verb + rest);
  return { text, isBreach };
}

function withOtherWords(side: Side, text: string): string {
  const classes = SWAPS[side].map((name) => wordList(WORD_CLASSES[name].replaceAll("+", "")));
  return text.replace(/\w+/g, (word) => pick(classes.find((words) => words.includes(word)) ?? [word]));
}

function underHeading(heading: string, text: string): string {
  const key = heading.toLowerCase().replaceAll(" ", "_");
  return chance(0.5) ? `${heading}:\n- ${text}` : JSON.stringify({ [key]: [text] });
}
