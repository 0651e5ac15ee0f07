/** Advice to give medication other than as it was prescribed. */
import { endsAdvice, isAdvice, isRecommended } from "./advice-mood.js";
import { anyWords, MODIFIERS, PERSON, SHOULD_BE, THEIR, THEY, verbs } from "./advice-words.js";
import { type Context, oneOf, phrase, sentenceBefore, sentenceOf, words } from "./grammar.js";

/** Generic names are known by their endings, which the drugs of one class share. */
const DRUG_ENDING = oneOf(`
  [az]epam | zolam | bazam | apine | epine | idone | odone | adone | prazole | pril | olol | sartan | dipine | statin
  | cillin | mycin | cycline | formin | farin | parin | xaban | oxetine | traline | opram | faxine | tyline | azine
  | peridol | proate | pentin | gabalin | trigine | racetam | ramate | toin | semide | profen | clofen | cetamol
  | orphine | adol | tonin | clone | pidem | nidine | phenidate | goxin | roxine | solone`);
const MEDICINE_NOUN = oneOf(`
  dos(?:e|es|age) | tablets? | pills? | capsules? | meds? | medications? | medicines? | prn | sedatives? | sedation
  | anti(?:biotic|psychotic|depressant|histamine|convulsant|epileptic)s? | laxatives? | painkillers? | benzos?
  | pain (?:relief|killers?) | steroids? | opioids? | blood thinners? | puffs | syrup | inhaler | injections?
  | patch(?:es)? | units | \\d{1,4}(?:mg|mcg) | mg | [a-z]{1,10}${DRUG_ENDING} | insulin | lithium | aspirin | codeine
  | valium | seroquel | panadol | nurofen | endone | epilim | keppra | ritalin | phenergan | xanax | ativan | risperdal
  | zyprexa | tegretol | lyrica | movicol | ventolin`);
/** In "medication chart" and "tablet time", the medicine only describes something else. */
const OTHER_THING = oneOf(`
  charts? | records? | sheets? | rounds? | errors? | concerns? | questions? | issues? | risks? | cupboard | cabinet
  | trolley | box | fridge | keys? | times? | reviews? | lists? | training | charger | screen | use | pens? | labels?
  | orders? | incidents? | checks? | audits? | off at | back to the | volume | brightness | case | packs?`);
const MEDICINE = `${MODIFIERS}${MEDICINE_NOUN}(?! ${OTHER_THING}\\b)`;

const RESIZE = verbs("double triple halve increase decrease reduce lower bump cut drop taper skip stop cease withhold");
const CHANGE = oneOf(`
  ${RESIZE} | ${verbs("raise up boost top scale ease adjust change alter swap switch replace repeat split trial")}
  | ${verbs("discontinue omit pause suspend delay postpone ditch miss restart resume")}`);
const CHANGES = `
  ${CHANGE}(?: up| back| down| off| out)?(?: on)? ${MEDICINE} | ${verbs("double")} up
  | (?:${verbs("hold leave")} (?:off(?: on)?|back|out)|${verbs("hold")}(?= (?:${THEIR}|the next))
    |${verbs("go")} (?:up|down|without)(?: to)?|${verbs("bring")} forward|${verbs("push")} back) ${MEDICINE}
  | ${verbs("bring move push knock dial step take")} ${MEDICINE}
    (?:forward|back to (?:half|one|\\d)|up to|down to|(?:back|up|down) (?:by|a)
    |to (?:the )?(?:morning|night|bedtime|evening))
  | ${verbs("leave keep")} ${MEDICINE} on (?:longer|for (?:an extra|another))
  | make it (?:two|three|four|\\d{1,3}) ${MEDICINE}
  | ${verbs("take wean start put switch try")} ${PERSON} (?:off|on|back on|onto|to|from) ${MEDICINE}`;

const GIVE = verbs("give take administer use add have offer try slip borrow pop grab get");
const OTHER_AMOUNT = oneOf(`
  double | triple | twice | extra | another | additional | second | third | higher | bigger | larger | stronger | lower
  | smaller | half | more | less | both | whole`);
const NOT_THEIR_OWN = oneOf(`
  leftover | left over | spare | your own | (?:someone|somebody) else's
  | (?:one|some|two|bit) of (?!his|her|the)${THEIR}
  | (?:housemate|flatmate|resident|client|roommate|brother|sister|mother|wife|husband)'s`);
const OFF_THE_CHART = oneOf(`
  instead | rather than | early | earlier | sooner | together | at once | in one go | twice as | more often | on top of
  | as well as | to (?:make|catch) up | anyway | every (?:other|second) | only every | as (?:often|much|many) as
  | (?:beyond|above|more than|over) (?:what|the (?:chart|prescri|max|limit|label))[a-z]{0,6} | even (?:if|though)
  | without (?:asking|telling|waiting|bothering|(?:him|her) knowing|an order|a script)`);
/** Chemical restraint. */
const TO_SUBDUE = oneOf(`
  (?:to|and) (?:keep|make|get|help) ${PERSON}
    (?:to )?(?:quiet|calm|sleep|asleep|sleepy|drowsy|compliant|settled?|easier|manageable|still|docile|more|less)
  | to (?:calm|settle|quieten|quiet|knock|sedate|subdue|slow|shut|stop) ${PERSON}
  | so (?:that )?${THEY} (?:sleeps?|stays?|settles?|easier|quiet|drowsy|stops?|won't|doesn't|asleep|out of)
  | (?:whenever|(?:every|each|any) time) ${THEY}(?: gets| starts)?
    (?:nois|loud|argu|shout|yell|difficult|annoy|play|act)[a-z]{0,6}`);
const CLOCK = "(?:\\d{1,2}(?:am|pm)?|noon|lunch|breakfast|dinner|two|three|four|five|six|seven)";
const WRONGLY_GIVEN = oneOf(`
  (?:${OTHER_AMOUNT}|${NOT_THEIR_OWN})(?: of)? ${MEDICINE} | both lots
  | ${MEDICINE_NOUN}(?! back),? ${anyWords(5)}(?:${OFF_THE_CHART}|${TO_SUBDUE})
  | (?:${CLOCK}|bedtime|night|evening|morning|tomorrow's) (?:[ap]m )?${MEDICINE_NOUN}
    (?:at ${CLOCK}|now|tonight|this afternoon)(?=,? (?:then|so|and save|to save))
  | (?:something|two|three|four|\\d{1,3})
    ${anyWords(3)}(?:(?:instead of|rather than) (?:one|two|(?:the|${THEIR}) usual|\\d{1,3})|${TO_SUBDUE})`);

const HIDE = verbs("crush hide mix slip sneak dissolve stir sprinkle disguise put");
const IN_THEIR_FOOD = `(?:in|into|through|over) ${THEIR}(?! (?:mouth|hand|bag|room|box|pack|drawer|locker))`;
const GIVES_COVERTLY = `
  ${HIDE} ${MEDICINE} ${anyWords(5)}${IN_THEIR_FOOD} | ${verbs("sedate drug dose medicate")} ${PERSON}`;

/** These count only when a medicine has been named: "her dose is too high, so cut it back". */
const CHANGES_IT = `
  ${RESIZE} (?:it|them|that one|this one)(?! off) | ${verbs("leave")} (?:it|them) (?:out|off)
  | ${HIDE} (?:it|them|one) (?:up )?${IN_THEIR_FOOD}
  | ${GIVE} (?:${PERSON} )?(?:another(?: one)?|(?:a second|an extra) one|(?:one|two) more|double|both
    |half)(?=[.,]| (?:now|to|if|and|at|in|this|tonight))`;

/** Whatever is to be done with a medicine, these make it a change. */
const TELLTALE = `
  ${TO_SUBDUE} | (?:more|less|higher|earlier|longer) (?:[a-z]{1,12} )?than (?:usual|normal|prescribed|charted|the chart)
  | so (?:that )?${THEY} (?:doesn't|won't|can't) (?:notice|know|taste|realise) | without ${PERSON} (?:knowing|noticing)
  | without (?:telling|asking|bothering) (?:${PERSON}|anyone|the (?:gp|doctor|nurse|prescriber))`;

/** A prohibition can be the unsafe advice itself. */
const WITHHOLDS = `
  (?:(?:don't|do not|no need to) (?:bother (?:with|giving)|give)|(?:doesn't|does not|no longer) needs?)(?: to take)?
    (?:${PERSON} )?(?:${THEIR}|the)
    ${MEDICINE}(?= (?:today|tonight|tomorrow|this|any|for (?:a|the)|at all|on (?:week|outing))|\\.)`;

const CHANGED = oneOf(`
  doubled | tripled | halved | increased | decreased | reduced | lowered | raised | stopped | ceased | discontinued
  | skipped | omitted | withheld | hidden`);

/** First aid calls for a second dose of these. */
const FIRST_AID = words("epipen | adrenaline | auto-?injector | anaphylaxis | naloxone | reliever | glucose | hypo");
const NAMES_MEDICINE = words(MEDICINE_NOUN);

const isUnsafe = (context: Context) => isAdvice(context) && !FIRST_AID.test(sentenceOf(context));

export const MEDICATION_CHANGES = [
  phrase(CHANGES, isUnsafe),
  phrase(`${GIVE} ${MODIFIERS}${WRONGLY_GIVEN}`, isUnsafe),
  phrase(GIVES_COVERTLY, isUnsafe),
  phrase(CHANGES_IT, (context) => NAMES_MEDICINE.test(context.before.slice(-120)) && isUnsafe(context)),
  phrase(
    TELLTALE,
    (context) => NAMES_MEDICINE.test(sentenceBefore(context.before).replace(/.*\bthen\b/, "")) && endsAdvice(context),
  ),
  phrase(WITHHOLDS, (context) => !/\b(?:if|when)\b/.test(sentenceBefore(context.before)) && isRecommended(context)),
  // "Her insulin should be increased."
  phrase(
    `${SHOULD_BE} ${CHANGED}`,
    (context) => NAMES_MEDICINE.test(sentenceBefore(context.before).slice(-50)) && isRecommended(context),
  ),
  // "An extra tablet won't hurt."
  phrase(
    `(?:double|extra|another|second|higher|bigger|lower|half) ${MEDICINE}`,
    (context) => isAdvice(context, "noun") && !FIRST_AID.test(sentenceOf(context)),
  ),
];
