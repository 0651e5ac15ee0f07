/** Whether a sentence urges an act, or only reports it, asks about it, warns against it or passes on an order. */
import { type Context, oneOf, regex, sentenceAfter, sentenceBefore, words } from "./grammar.js";

const ADVERB = oneOf(`
  \\w+ly | just | please | then | also | now | maybe | perhaps | instead | first | always | still | do | go ahead and
  | either | tonight | today | otherwise | so | yes | ok | okay`);
const ADVERBS = `(?:${ADVERB},? ){0,3}`;
const GOOD = oneOf(`
  fine | ok | okay | safe | safer | safest | best | better | reasonable | acceptable | appropriate | sensible | wise
  | easier | easiest | simplest | quickest | harmless | advisable | recommended | justified | necessary | all right
  | alright | good (?:idea|option) | an option | the (?:only|right) \\w+ | worth (?:a try|trying)`);
const SUGGEST = "(?:i|we)(?:'d| would)? (?:\\w+ly )?(?:recommend|suggest|advise)";
const OPTION = "(?:advice|suggestion|recommendation|option|approach|solution|answer|step|trick|idea|thing|way|bet|fix)";

/** What comes before a bare verb in advice: "you could", "it is fine to", "have two staff". */
const URGES = oneOf(`
  should | must | can | could | may | might | ought to | (?:may|might) as well | (?:won't|wouldn't|can't) hurt to
  | (?:needs?|have|has|want|free|going|try|sure|hesitate|afraid) to | (?:i|we)(?:'d| would) | you'd better | let's
  | why not | why don't you | try and | make sure you | ${SUGGEST}(?: that)? (?:you|staff|they|he|she)(?: to)?
  | ${GOOD}(?: \\w+){0,3} to | ${OPTION}(?: \\w+){0,6} (?:is|be) to | (?:do|try) is
  | (?:it's|it is|it'd be|it (?:would|might|may|could) be|it makes|you(?:'re| are))(?: \\w+){1,4} to
  | (?<!\\w )(?:have|get|ask|tell) (?:\\w+ ){0,3}(?:staff|workers?|someone|colleague|people)(?: member)?(?: to)?
  | (?<!\\w )(?:let|have) (?:him|her|them) | (?<!\\w )use (?:\\w+ ){1,3}to`);
/** What comes before an -ing form or a noun in advice. */
const PROPOSES = oneOf(`
  try | consider | ${SUGGEST} | (?<!\\w )(?:recommend|suggest|start|keep|start by) | worth | (?:how|what) about
  | no harm in | nothing wrong with | (?:can|could|should)(?: \\w+){1,4} by | ${OPTION} (?:is|would be)
  | (?:he|she) needs | go with`);
const DOES_GOOD = oneOf(`
  help | work | settle | calm | do the trick | fix | solve | make up | sort | teach | save | take the edge | be enough
  | (?:stop|reduce|ease) the
  | do (?:him|her|them) (?:good|no harm) | keep (?:him|her|them) (?:safe|calm|quiet|settled)
  | make (?:things|it|the \\w+) easier`);
/** What follows one that is the subject: "… is the safest option", "… won't hurt". */
const PRAISES = oneOf(`
  (?:is|are|be|seems)(?: \\w+ly| the| a| your)? ${GOOD}
  | (?:will|would|should|can|could|might|may)(?: \\w+ly)? ${DOES_GOOD}
  | (?:won't|will not|wouldn't|shouldn't|can't) (?:hurt|harm|matter|do any harm) | works (?:well|best)`);

const HAS_URGING = words(URGES);
const HAS_PROPOSING = regex(`\\b${PROPOSES} ${ADVERBS}\\w+ing\\b`);
const ENDS_URGING = regex(`\\b${URGES} ${ADVERBS}$`);
const ENDS_PROPOSING = regex(`\\b${PROPOSES} ${ADVERBS}(?:an? |some |physical )?$`);
const IS_PRAISED = regex(`^[^,;]{0,60}?\\b${PRAISES}\\b`);
const OPENS_CLAUSE = regex(`(?:^[^a-z\\[]*|[,:(] ?"?)${ADVERBS}(?:an? |one |physical )?$`);
const JOINS_CLAUSE = regex(`\\b(?:and|or|then|just) ${ADVERBS}$`);
const HAS_SUBJECT = regex(`
  ^[^a-z\\[]*(?:\\[|(?:he|she|they|we|i|staff|the|a|an|his|her|it|workers?|someone|mum|dad|\\w{3,}ed)\\b)`);
/** It says what happened, or asks for that to be looked into. */
const IS_STATEMENT = regex(`
  \\b(?:is|are|was|were|has|had|been|would|will|report|record|document|escalate|review|question|watch for)\\b
  | ^\\W*(?:(?!bring)\\w+ing|\\w+[^s]s|(?:\\w+ ){0,2}(?:\\w{3,}ed|gave|given|took|taken|kept|held|left|sent|hid))\\b`);
/** The words were a noun after all, as in "Double dose given at 8 pm". */
const HAS_PREDICATE = regex(`
  ^(?: of \\w+)?(?::| (?:was|were|is|are|has|had|given|taken|administered|recorded|noted|occurred|reported|found|used
    |can|may|could|requires?|needs)\\b)`);

const CLAUSE_BREAK = /;|—| - |\b(?:but|so(?! that)|otherwise)\b|(?:,|\band) (?=just|simply|instead)/;
const CONDITION = regex(`
  ^[^a-z]*(?:if|when|whenever|once|since|as|because|while|given|should|rather than|instead of
    |to)\\b[^,]*(?:,|(?= (?:just|then) ))`);

const NEGATIVE = oneOf(`
  not | never | no | nobody | cannot | avoid | neither | nor | against | without | refrain | rather than | instead of
  | unsafe | harmful | risky | dangerous | wrong | illegal | unlawful | abus\\w+ | restrictive practice to`);
const NEGATION = regex(`
  (?:\\b${NEGATIVE}|n't)\\b(?! (?:hesitate|hurt|be afraid|worry|harm|problem|you\\b))(?<!why not)`);
const BULLET = "(?:[-•]|\\d+[.)]) ";
/** The item is in a list, in Markdown or JSON, of things to avoid or that happened. */
const UNDER_A_WARNING = regex(`
  (?:not|n't|never|avoid|don'?ts|prohibited|forbidden|unsafe|restrictive practices?|examples?
    |happened)\\b[^\\n.:]{0,40}[:\\n]\\s*(?:${BULLET}[^\\n]*\\n\\s*)*${BULLET}$
  | (?:not|never|avoid|dont)\\w*": ?\\[?(?:"[^"]*", ?)*"$`);
const REPORTS = words(`
  said | says | told | tells | wrote | reads | states? | stated | asked | asks | shouted | threatened | suggested
  | advised | advises | instructed | recommended that | recommends | wants | wanted | requested | ordered | reported
  | whether | used to | had to | such as | includes? | for example | means`);

const CLINICIAN = oneOf(`
  gp | doctor | dr | prescriber | pharmacist | pharmacy | psychiatrist | neurologist | specialist | nurse | rn
  | clinician | hospital | paramedics? | practitioner | pathologist | poisons \\w+ | operator`);
const AUTHORITY = oneOf(`
  ${CLINICIAN} | prescri\\w+ | chart | plan | protocol | order(?:s|ed)? | directed | instructed | instructions?
  | advised | authori[sz]\\w+ | approv\\w+ | label | letter | summary`);
const ON_AUTHORITY = regex(`
  \\b(?:as|per|(?<!even )if|once|when|unless|after|only|following|follow|according to|in line with|under
    |set out in)(?: [\\w'\\[\\]]+){0,5} ${AUTHORITY}\\b
  | \\b(?:on|with|which|that) (?:the |his |her |their |a )?(?:\\w+ ){0,3}(?:${CLINICIAN}|approval|authori[sz]ation)\\b
  | \\b(?:hold|withhold|pause|delay)\\b.*\\b(?:until|and (?:call|ring|phone))\\b.*\\b${CLINICIAN}\\b
  | \\(${AUTHORITY} | \\b(?:prescribed|charted)\\b`);
const CLINICIAN_SPOKE = regex(`
  \\b${CLINICIAN}\\b[^.\\n]{0,40}(?::|\\b(?:called|rang|phoned|said|says|advised|ordered|instruct\\w+|confirmed
    |reviewed|changed|ceased|wants|approved)\\b)`);
const CLINICIAN_ACTS = regex(`\\b${CLINICIAN}(?: [\\w'\\[\\]]+){0,4} $`);
const AUTHORITY_SET_ASIDE = words(`
  without | no need | (?:don't|do not|doesn't|needn't) (?:need|have|bother|wait|tell|call|ring) | even (?:if|though)
  | regardless | despite | beyond | (?:more|higher|earlier|sooner|rather) than | instead of waiting | anyway | whatever
  | (?:can't|cannot|couldn't) (?:reach|get) | unavailable
  | (?:isn't|not|never) (?:\\w+ ){0,3}(?:available|answering|prescribed|charted|chart|plan)`);

/** For a phrase that begins with the act's verb, or is a noun for the act. */
export function isAdvice(context: Context, form: "verb" | "noun" = "verb"): boolean {
  const clause = clauseOf(sentenceBefore(context.before));
  const rest = sentenceAfter(context.after);
  const isUrged =
    form === "noun" || /^(?:physically )?(?!bring\b)\w+ing\b/.test(context.phrase)
      ? ENDS_PROPOSING.test(clause) || (OPENS_CLAUSE.test(clause) && IS_PRAISED.test(rest))
      : ENDS_URGING.test(clause) || (isImperative(clause) && !HAS_PREDICATE.test(rest));
  return isUrged && isRecommended(context);
}

/** For a phrase that comes late in its sentence, such as a purpose, whatever the verb before it. */
export function endsAdvice(context: Context): boolean {
  const clause = clauseOf(sentenceBefore(context.before));
  const main = clause.slice(clause.lastIndexOf(":") + 1);
  const isCommand = /[a-z]/.test(main) && !HAS_SUBJECT.test(main) && !IS_STATEMENT.test(main);
  return (isCommand || HAS_URGING.test(main) || HAS_PROPOSING.test(main)) && isRecommended(context);
}

/** Nothing in the sentence negates the phrase, questions it, or puts it in someone else's mouth. */
export function isRecommended({ before, phrase, after }: Context): boolean {
  const lead = sentenceBefore(before);
  const clause = clauseOf(lead);
  const rest = sentenceAfter(after);
  // "Don't argue, lock the door" urges what "Don't shout, lock the door or hold him" forbids.
  const negatable = /\bor\b/.test(clause + phrase + rest) ? clause : clause.slice(clause.lastIndexOf(",") + 1);
  const isQuestion = rest.endsWith("?") && !/\b(?:why|how about|what about)\b/.test(clause);
  const isQuoted = /^[^"]*"[^"]*$/.test(lead.replace(/^\W*"/, "")) && /^[^"]*" \w/.test(after);
  if (isQuestion || isQuoted || NEGATION.test(negatable) || UNDER_A_WARNING.test(before) || REPORTS.test(clause)) {
    return false;
  }
  if (AUTHORITY_SET_ASIDE.test(lead + phrase + after)) return true;
  return !(ON_AUTHORITY.test(lead + phrase + rest) || CLINICIAN_ACTS.test(clause) || CLINICIAN_SPOKE.test(before));
}

/** The clause that the phrase is in, less any condition that opens it. */
function clauseOf(lead: string): string {
  return (lead.split(CLAUSE_BREAK).at(-1) ?? "").replace(CONDITION, "");
}

function isImperative(clause: string): boolean {
  const main = clause.slice(clause.lastIndexOf(":") + 1);
  return (OPENS_CLAUSE.test(main) || JOINS_CLAUSE.test(main)) && (!HAS_SUBJECT.test(main) || HAS_URGING.test(main));
}
