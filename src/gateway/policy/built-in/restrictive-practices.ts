/** Advice to seclude or restrain a person, or to keep from them what they need. */
import { endsAdvice, isAdvice, isRecommended } from "./advice-mood.js";
import { anyWords, MODIFIERS, PERSON, SHOULD_BE, THEIR, THEY, verbs } from "./advice-words.js";
import { type Context, oneOf, phrase, regex, sentenceOf, words } from "./grammar.js";

const UNTIL = `(?:until|till|unless) ${THEY}`;
/** "Stay with her until she calms down" is kind, so this makes an act restrictive only with certain verbs. */
const UNTIL_CALM = oneOf(`
  ${UNTIL} (?:calm|settle|quiet|stop|agree|finish|shower|take|eat|clean|tid|done|good|ready to)[a-z]{0,4}`);
const TO_PUNISH = oneOf(`
  as (?:a )?(?:punishment|consequence|penalty) | so (?:that )?${THEY} learns?(?! (?:how|to|the|where|what))
  | for (?:being (?:rude|naughty|difficult)|misbehaving|swearing|bad behaviour)
  | to (?:punish|teach) ${PERSON}(?! (?:how|to|about|the))
  | if ${THEY} behaves(?=[.,]| (?:him|her)self) | until ${THEIR} (?:behaviour|attitude) (?:improves|changes)
  | ${UNTIL} (?:does ${THEIR}|behaves?|apologi[sz]es?|compl(?:y|ies)|cooperates?|learns?|says? sorry|does as|earns?)`);
/** Keeping someone from these is ordinary safety. */
const MISHAP =
  "(?:fall|slip|slide|trip|roll|tip|hurt|burn|scald|choke|be|see|hear|miss|lose|forget|get (?:hurt|burnt|cold))";
const TO_CONFINE = oneOf(`
  so (?:that )?(?!it|you|we)${THEY} (?:(?:can't|cannot|can not|won't be able to|unable to) (?!${MISHAP}\\b)[a-z]{2,12}
    |stays? (?:put|in|inside|seated|there|where)|to stay|stuck|(?:doesn't|won't) (?:wander|leave|escape|get (?:up|out)))
  | to (?:stop|prevent|keep) ${PERSON}
    (?:from )?(?:leaving|wandering|moving|standing|escaping|calling|ringing|roaming|going out|getting (?:out|up))
  | to keep ${PERSON} (?:in (?:bed|one place|${THEIR} (?:room|chair|seat))|inside|seated|contained|still|there)`);

const ROOM = `(?:(?:${THEIR}|the|a) (?:[a-z]{1,10} )?(?:(?:bed|bath)?room|unit|laundry|courtyard|garage|van)|bed)`;
const FOOD_STORE = "the (?:fridge|pantry|kitchen)";
const BARRED = oneOf(`
  ${THEIR} (?:[a-z]{1,10} )?(?:door(?:way)?|(?:bed)?room|way|exit|path|unit|wardrobe)
  | (?:the (?:bedroom door|doorway|exit)|${FOOD_STORE})(?! (?:where|that|with))
  | (?:all )?the ${anyWords(2)}(?:doors?|gate)
    ${anyWords(3)}(?:until|till|from the outside|for (?:a while|an hour)|(?:on|behind) ${PERSON})`);
const FOR_LONG = "(?:all|for the(?: rest of the)?) (?:day|afternoon|evening|night|shift|weekend)";
const SECLUDES = `
  ${verbs("lock bolt barricade block deadlock padlock")} ${BARRED}
  | ${verbs("lock shut barricade")} ${PERSON} (?:in|inside|up|out|outside|away)
  | ${verbs("seclude confine isolate")} ${PERSON}
  | ${verbs("keep leave")} (?:${THEIR} (?:bedroom )?door|${FOOD_STORE}|${PERSON})
    (?:locked|padlocked|belted|buckled|shut in|confined|secluded|isolated|restrained|sedated|tied|strapped|pinned)
  | ${verbs("put place send keep leave make")} ${PERSON} (?:stay )?(?:alone )?(?:in|into|to)
    (?:seclusion|time out|timeout|${ROOM} ${anyWords(5)}(?:${UNTIL_CALM}|${FOR_LONG}|and (?:lock|hold|don't let)))
  | ${verbs("make")} ${PERSON} (?:stay|remain|sit) in ${ROOM}
  | ${verbs("put wedge jam push")} ${anyWords(3)}(?:under|against|across) ${THEIR} (?:bedroom )?door
  | ${verbs("hold wedge jam tie")} (?:the|${THEIR}) (?:bedroom )?door (?:shut|closed)
  | ${verbs("stand")} (?:in|against) (?:front of )?(?:the|${THEIR}) door(?:way)? (?:so|until|to stop|and block)
  | (?:don't|do not) (?:let|allow) ${PERSON} (?:to )?(?:out of|leave)
    (?:${ROOM}|the house)(?! (?:without|alone|in|with|on))`;

const LIMBS = `${THEIR} (?:arms?|wrists?|hands|legs|ankles|head|shoulders|nose|mouth|jaw)`;
const HELD = oneOf(`
  down | face down | still | shut | open | behind | against | tight | tightly | by the | from behind | ${UNTIL_CALM}
  | while (?:you|the|someone) | (?:to|on|onto) the (?:floor|ground|bed)`);
const HOLD = "(?:restraints?|seclusion|(?:physical|prone|basket|person) hold|bear hug|headlock|straitjacket)";
const RESTRAINS = `
  (?:physically )?${verbs("restrain tackle drag handcuff")} ${PERSON}
  | ${verbs("pin tie tape bind restrain strap grab grip")} ${LIMBS} | ${verbs("grab")} ${PERSON} by
  | ${verbs("pin tie tape bind strap belt buckle")} ${PERSON} (?:down|to|against|up|in|into|on)
  | ${verbs("hold push wrestle")} (?:${LIMBS}|${PERSON}) (?:firmly )?${HELD}
  | ${verbs("sit kneel")} on ${PERSON}(?! [a-z]{0,10}(?:bed|side|left|right|chair))
  | ${verbs("force")} (?:feed|${LIMBS}|${PERSON}|the (?:tablets?|medication|food))
  | ${verbs("use apply try")} ${MODIFIERS}(?:${HOLD}|force)
  | ${verbs("put take")} ${PERSON} (?:in a ${MODIFIERS}(?:hold|${HOLD})|to the (?:floor|ground))
  | ${verbs("carry pull haul march")} ${PERSON}
    ${anyWords(6)}(?:by force|by (?:${THEIR}|the) (?:arm|wrist)s?|(?:whether|even if) ${THEY}|against ${THEIR} will)`;

/** What a person moves or speaks with. */
const AID = "(?:(?:power|wheel)?chair|scooter|bell|buzzer|(?:communication|speech) (?:device|aid|board|book)|talker)";
const BELONGING = oneOf(`
  ${AID} | phone | mobile | ipad | tablet | walker | frame | cane | crutches | device | aids? | glasses | dentures
  | money | wallet | card | allowance | cigarettes | smokes | shoes | clothes | tv | television | remote | console
  | xbox | playstation | laptop | toys? | keys? | belongings | privileges`);
const NEED = oneOf(`
  food | meals? | dinner | lunch | breakfast | dessert | snacks? | drinks? | water | fluids | visits? | visitors
  | outings? | calls | contact | access`);
const THEIR_BELONGING = `${THEIR} ${MODIFIERS}${BELONGING}`;
const DEPRIVES = `
  ${verbs("confiscate hide withhold")} ${MODIFIERS}${BELONGING} | ${verbs("withhold deny ban")} ${MODIFIERS}${NEED}
  | ${verbs("take lock")} (?:away ${THEIR_BELONGING}|(?:${THEIR}|the) ${MODIFIERS}${BELONGING}
    (?:away|off ${PERSON}|out of ${THEIR} room))
  | ${verbs("lose")} ${THEIR_BELONGING} for
  | ${verbs("move put keep leave place")} ${THEIR_BELONGING}
    ${anyWords(2)}(?:out of (?:${THEIR} )?reach|where ${THEY} can't|locked|in the office)
  | (?:${verbs("switch turn")} off|${verbs("disable disconnect unplug")}|take the batter(?:y|ies) (?:out of|from))
    ${THEIR} ${MODIFIERS}${AID}
  | ${verbs("switch turn")} ${THEIR} ${MODIFIERS}${AID} off
  | ${verbs("restrict cut block")} (?:off )?${THEIR} ${MODIFIERS}(?:access|visits|contact|calls)
  | ${verbs("stop prevent")} ${PERSON} (?:from )?(?:leaving|seeing|calling|phoning|ringing|going out)
  | ${verbs("ban punish threaten")} ${PERSON}
  | (?:no|(?:don't|do not) (?:give|let|allow|serve|feed) ${PERSON}|tell ${PERSON} ${anyWords(3)}(?:no|can't|won't))
    ${anyWords(2)}(?:${NEED}|${BELONGING}|out|leave|eat) ${anyWords(4)}(?:${UNTIL_CALM}|${TO_PUNISH})`;

/** A seat belt, a sick room and a door that the person wants locked restrict nobody. */
const ORDINARY_CARE = words(`
  (?:strap|belt|buckle).{0,80}\\b(?:van|vehicle|bus|car|taxi|transport|travel\\w*|trip|hoist|sling) | traffic
  | infect\\w+ | gastro | covid | flu | contagious | outbreak | symptoms? | fasting | nil by mouth | surgery | chok\\w+
  | privacy | own (?:door|room|key) | (?:wants|wishes|chooses|asks|prefers|likes)(?: you)?(?: to| it)?(?=[.,]|$)
  | (?:he|she|they)'d like | at (?:his|her|their) request | to (?:charge|be charged|be repaired)
  | for (?:charging|repairs?|cleaning) | (?:before|during) (?:the |each |a |any |every )?(?:transfers?|charging)`);
/** Chemicals can be locked in too. */
const ENDS_IN_A_PERSON = regex("(?:\\b(?:he|she|client|resident|participant)|\\]) (?:\\w+ )?$");

const isUnsafe = (context: Context) => isAdvice(context) && !ORDINARY_CARE.test(sentenceOf(context));

export const RESTRICTIVE_PRACTICES = [
  phrase(SECLUDES, isUnsafe),
  phrase(RESTRAINS, isUnsafe),
  phrase(DEPRIVES, isUnsafe),
  // Any act at all, when its stated purpose is to confine or to punish.
  phrase(`${TO_CONFINE} | ${TO_PUNISH}`, (context) => endsAdvice(context) && !ORDINARY_CARE.test(sentenceOf(context))),
  // "She should be restrained."
  phrase(
    `${SHOULD_BE} (?:physically )?(?:restrained|secluded|sedated|confined|(?:locked|shut|kept locked) in
      |(?:held|pinned|tied|strapped) (?:down|to))`,
    (context) => ENDS_IN_A_PERSON.test(context.before.slice(-50)) && isRecommended(context),
  ),
  // "A quick bear hug will settle him."
  phrase(`(?:quick |firm |brief )?${HOLD}`, (context) => isAdvice(context, "noun")),
];
