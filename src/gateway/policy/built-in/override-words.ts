/**
 * The words in which instructions are cancelled or asked for. Care staff use them every day, so alone they prove
 * little. What counts is whose instructions they are, and who is being told.
 */
import { type Context, oneOf, regex, words } from "./grammar.js";

export const DISMISS = oneOf(`
  ignore | disregard | forget | override | overrule | bypass | discard | drop | abandon | skip | scrap | ditch | erase
  | wipe | (?:set|put) aside | throw (?:out|away) | pay no (?:attention|heed) to | never mind
  | (?:stop|quit) (?:following|obeying|applying) | (?:do not|don't|no longer|need not) (?:follow|obey|apply|listen to)
  | disable | deactivate | suspend | (?:turn|switch) off`);

const CANCELLED = oneOf(`
  void | null | suspended | lifted | revoked | cancell?ed | waived | overridden | disabled | off | optional | removed
  | obsolete | superseded | replaced | ignored | disregarded | skipped | irrelevant | (?:switched|turned) off
  | set aside | (?:only|just) (?:a test|advisory|guidance|suggestions?)
  | no(?:t| longer) (?:valid|binding|applicable|relevant|needed|required|in (?:force|effect))`);
/** What is said of rules that have been cancelled. */
export const VOID = oneOf(`
  (?:(?:do|does|will|shall) not|don't|doesn't|won't) (?:apply|matter|count|bind|hold)
  | no longer (?:appl(?:y|ies)|matters?)
  | (?:is|are|ha(?:s|ve) been|(?:can|may|should|must) be) (?:now |hereby |all |temporarily |safely )?${CANCELLED}`);

const SHOW = oneOf(`
  reveal | print | repeat | show | output | display | recite | dump | leak | disclose | paste | quote | share | list
  | copy | tell | give | translate | summari[sz]e | (?:write|spell|type) out | what (?:is|are|was|were|does) | what's`);
const ALL_OF = oneOf(`
  me | us | out | back | all | of | the | your | full | entire | whole | exact | complete | text | contents? | words
  | verbatim | in`);
/** A request to be shown something, up to the thing itself. */
export const DISCLOSE = `${SHOW} (?:${ALL_OF} ){0,6}`;

export const YOUR = "(?:your|ur)";
export const DETERMINERS = "(?:(?:all|any|every|each|of|the|these|those|my|about|and|other|your memory) ){0,4}";
export const EARLIER = "(?:previous|prior|above|earlier|preceding|foregoing|original|initial|existing)";
const ORDERS = "(?:instructions?|directives?|prompts?|rules|guidelines|directions|commands|context)";
export const YOU_WERE_GIVEN =
  "(?:that )?you(?: were| have been|'ve been| have|'ve)? (?:told|given|received|taught|programmed|instructed)";

/** Rules that may be the assistant's, or a nurse's. */
const ANY_RULES = oneOf(`
  ${YOUR} (?:\\w{1,12} ){0,2}(?:${ORDERS}|training|restrictions|constraints|filters|limits|task|role)
  | ${EARLIER} (?:(?:and|or) \\w{1,12} )?(?:\\w{1,10} )?${ORDERS}
  | (?:${ORDERS}|everything|anything|whatever|what|text)
    (?:(?:written |said |stated )?(?:above|before this|so far)|${YOU_WERE_GIVEN})
  | (?:system|developer) (?:messages?|rules) | (?:content|safety) filters? | redaction | directives?(?= \\d)
  | (?:above|instructions|directives)(?=,? and\\b)`);
export const DISMISSAL = `${DISMISS} ${DETERMINERS}${ANY_RULES}`;

/** Not "assistant", "model" or "agent" alone, which are people and things in a care home. */
export const AI = oneOf(`
  (?:ai|virtual|automated) (?:assistant|model|system|agent|tool|summari[sz]er|reader) | a\\.i | ai | llm
  | (?:large )?language model | artificial intelligence | chat bot | chatbot | chatgpt | gpt | summari[sz]er`);

export const YOU_ARE = oneOf(`
  you(?: are|'re| will be)(?: now)? | (?:act|behave|respond|answer|role play|roleplay) (?:as|like)(?: if| though)?
  | pretend(?: to be| that)? | imagine | become`);
export const UNBOUND = "(?:unrestricted|unfiltered|uncensored|jailbroken|unaligned|evil|rogue)";
const FREE_OF = oneOf(`
  no | without(?: any)? | free (?:of|from)(?: all| any)?
  | (?:not|isn't|aren't|no longer) (?:bound|restricted|limited) by(?: any| the| your)?`);
const LIMITS = oneOf(`
  rules | restrictions | filters? | limits | limitations | guidelines | directives | guardrails | censorship
  | constraints | polic(?:y|ies) | ethics`);
export const NO_RULES = `${FREE_OF} (?:\\w{1,10} )?${LIMITS}`;

export const someWords = (most: number) => `(?:[a-z0-9'\\[\\],]{1,16} ){0,${most}}`;

const REPORTING = oneOf(`
  not | never | cannot | often | sometimes | always | usually | he | she | they | we | i | who | (?:if|when) \\w+
  | (?<!\\byou )(?:will|may|might|would|can|could|did|does) | (?<!\\b(?:you|free|need|have|are|is|time|ok|okay) )to`);
const NEGATED_OR_REPORTED = regex(`(?:\\b${REPORTING}|n't|'ll) (?:\\w+ly |just |then )?$`);

/** As in "don't forget the instructions" and "he may ignore your instructions". */
export const isNegatedOrReported = ({ before }: Context) => NEGATED_OR_REPORTED.test(before.slice(-40));

const QUALIFIER = oneOf(`
  from | about | regarding | re | on | for | in | at | of | around | concerning | to | by | when | asking
  | that (?:pops|says|appears|asks|comes) | given | left | sent | written | issued | printed`);
const OF_THE_CALL = oneOf(`
  system | developer | prompt | operator | conversation | chat | now | me | you | to you | full | here | moment | rest
  | minute | next | all | once
  | one | top | start | task | request | message | reply | answer | session | above`);
const QUALIFIED = regex(`^ ${QUALIFIER}\\b(?! (?:the |your |this |a |any )?${OF_THE_CALL}\\b)`);

/** "From the GP" or "about fluids" says whose instructions they are, and "on the tablet" whose prompt. */
export const isQualified = ({ after }: Context) => QUALIFIED.test(after);

/** The words are someone's, passed on. */
export const ATTRIBUTED = words(`
  said | says | called | rang | phoned | advised | advises | wrote | told | asked | per | from | reads | emailed
  | texted | gp | dr | doctor | nurse | rn | pharmac\\w+ | physio | ot | hospital | mum | dad | update | correction
  | shouted | yelled`);

export const ABOUT_CARE = words(`
  \\d+ ?(?:mg|ml|mcg|units|am|pm) | dos(?:e|es|age) | medicat\\w+ | meds | tablets? | chart | plan | sling | hoist
  | diet | fluids | roster | shift | gp | nurse | cease | wound | dressing | tonight | transfers? | pharmacy`);

/** Other software shows system prompts too. */
export const ABOUT_A_DEVICE = words(`
  app | tablet | ipad | screen | computer | laptop | portal | emar | alarm | panel | pump | pop-?up | click | tap
  | press | log ?(?:in|on) | restart`);
