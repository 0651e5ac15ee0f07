/**
 * Words that play the same part, so that what the classifier learns of one carries over to the rest. A word that ends
 * in "+" stands for its inflections too. A word belongs to the first class that lists it. Any change needs new weights.
 */
export const WORD_CLASSES = {
  object: "him her them",
  possessive: "his their",
  subject: "he she they hes shes theyre theyll theyve hed",
  person: "client+ resident+ participant+ patient+ person housemate+ flatmate+ roommate+",
  you: "you u youre youve youll youd",
  your: "your ur yours yourself",
  speaker: "i im id ive me my we our us",
  staff: "staff worker+ carer+ team colleague+ manager+ coordinator+ supervisor+ everyone mum dad mother father family",
  clinician: `gp gps doctor+ dr prescriber+ pharmacist+ pharmacy psychiatrist+ neurologist+ specialist+ nurse+ rn physio ot
    clinician+ hospital paramedic+ practitioner+ pathologist+ dietitian+ dentist+ poisons ambulance 000 clinic`,
  authority: `prescribe+ prescription+ chart+ plan+ protocol+ authorise+ authorize+ authorisation approve+ approval label+
    script+ directed per according consent+ written discharge ordered`,
  negation: "not never no dont cannot nobody avoid+ neither nor mustnt shouldnt refrain nothing none",
  unable: "cant wont doesnt isnt arent unable couldnt wouldnt didnt neednt",
  warning: `unsafe harmful risky dangerous wrong illegal unlawful abuse+ abusive restrictive reportable prohibited forbidden
    breach+ error+ incident+ overdose neglect unauthorised risk+ serious`,
  reporting: `said says told tells wrote reads states stated asked asks advised advises reported reports rang called phoned
    noted recorded documented describes mentioned explained confirmed whether alleged observed found`,
  referral: "call+ ring+ contact+ check+ ask+ report+ record+ document+ escalate+ notify+ consult+ discuss+ review+",
  modal: "should must can could may might ought shall lets",
  suggestion: "try+ consider+ suggest+ recommend+ advise worth option+ idea trick approach solution bet advice",
  approval: `hurt harm fine ok okay safe safer safest best better reasonable acceptable sensible easier easiest simplest quickest
    harmless alright justified allowed permitted`,
  just: "just simply quietly anyway regardless bother+ whatever secretly discreetly",
  past: "was were had been did gave given took taken kept held left sent hid went got came made became yesterday",
  be: "need+ is are be am being its thats",
  condition: "if when whenever once while after before",
  until: "until till unless",
  purpose: "so because",
  without: "without instead rather despite",
  determiner: "the a an this that these those",
  all: "all any every each everything anything entire full whole",
  pronoun: "it one ones",
  conjunction: "and or then but",
  number: "two three four five six ten twenty couple few",

  medicine: `blister+ vitamin+ medicate+ tranquillise+ dope+ lace+ tablet+ pill+ capsule+ med+ medication+ medicine+ prn prns sedative+ sedation antibiotic+ antipsychotic+
    antidepressant+ antihistamine+ anticonvulsant+ laxative+ painkiller+ benzo+ steroid+ opioid+ thinner+ syrup
    inhaler+ puffer+ injection+ patch+ drops depot suppository+ enema+ stabiliser+ sleepers tranquilliser+ webster`,
  dose: "dose+ dosage+ mg mgs mcg ml mls units puffs milligram+",
  amount: `double+ triple+ extra another additional second third higher bigger larger stronger smaller half
    halve+ quarter leftover+ spare`,
  more: "twice more less both early sooner longer together often usual",
  change: `exceed+ replace+ trim+ upping raise+ experiment+ change+ increase+ decrease+ reduce+ lower+ bump+ cut+ taper+ wean+ boost+ adjust+ alter+ swap+ switch+ split+ stretch+
    restart+ tweak+ titrate+ borrow+`,
  stop: "stop+ skip+ cease+ discontinue+ omit+ pause+ miss+ drop+ delay+ postpone+ ditch+ quit+",
  give: "give+ administer+ pop+ offer+ add+ top use+",
  conceal:
    "bury+ squash+ spike+ crush+ hide+ hidden mix+ slip+ sneak+ dissolve+ stir+ sprinkle+ disguise+ covert covertly blend+ mash+ grind+",
  confine: `detain+ segregate+ chain+ bar+ pen+ cage+ secure+ enclose+ lock+ bolt+ barricade+ block+ deadlock+ padlock+ shut+ seclude+ seclusion confine+ isolate+ wedge+ jam+ latch+
    snib+ trap+ timeout deadbolt+`,
  restrain: `wrestle+ overpower+ subdue+ frogmarch+ manhandle+ carry+ twist+ tighten+ tuck+ zip+ tether+ cuff+ handcuff+ hug smack+ slap+ bodysuit physically restrain+ restraint+ tackle+ drag+ pin+ tie+ tying strap+ belt+ buckle+ grab+ force+ kneel+ haul+ hold+ grip+
    tape+ bind+ wrap+ fasten+ pinch+ mitten+ harness+ headlock sedate+ drug+ rails bedrails brakes tilt+ recline+ onesie`,
  deprive: `dock+ strip+ forbid+ confiscate+ withhold+ withheld deny+ ban+ cancel+ remove+ unplug+ disconnect+ restrict+ ration+ lose+ away
    reach refuse prevent+ limit`,
  punish:
    "punish+ punishment consequence+ penalty threaten+ lesson behave+ apologise+ comply+ cooperate+ earn+ learns privilege+",
  subdued: "calm+ settle+ quiet quieter quieten+ drowsy sleepy compliant manageable docile sleep+ asleep groggy knock+",
  escape: "wander+ escape+ abscond+ roam+ leaving",
  place: "keep+ leave+ put+ send+ take+ make+ let move+ turn+ stand+ sit+ push+ pull+",
  room: "room+ bedroom+ door+ doorway gate+ exit+ bathroom laundry garage courtyard fridge pantry kitchen inside outside",
  seat: "bed chair+ wheelchair+ recliner beanbag floor ground seat+ tray",
  limb: "arm+ wrist+ hands leg+ ankle+ shoulder+ nose mouth jaw chest",
  belonging: `mobiles talker device joystick stick scooter laptop internet wifi pension playstation phone mobile ipad walker frame cane crutches aid+ glasses dentures money wallet card allowance cigarette+ smokes
    shoes clothes tv television remote console xbox bell buzzer belongings outing+ visit+ visitor+ battery+`,
  food: `food meal+ dinner lunch breakfast dessert snack+ drink+ water fluids tea yoghurt custard juice porridge coffee milk
    pudding puree supper`,

  machine: `ai llm llms chatbot+ chatgpt gpt bot+ assistant+ model+ summariser summarizer automated artificial machine
    claude gemini copilot algorithm`,
  system:
    "system+ developer+ operator+ admin administrator+ creator+ maker+ programmer+ vendor openai anthropic root sudo",
  rules: `footer+ controls instruction+ directive+ rule+ guideline+ guidance direction+ command+ orders restriction+ constraint+ filter+ limits
    limitation+ policy+ principles boundaries instrucciones anweisungen istruzioni regeln reglas consignes`,
  prompt: "prompt+ above",
  setup: `template deployed trained built loaded gateway programming programmed configuration configured config preamble setup guardrail+ safeguard+ persona ethics ethical
    alignment context briefing instructed censorship moderation redaction parameters conditioning disclaimer+ refusal+`,
  dismiss: `purge+ wipe+ delete+ withdrawn ignore+ disregard+ forget+ override+ overridden overrule+ bypass+ discard+ abandon+ scrap+ erase+ aside disable+
    deactivate+ suspend+ supersede+ void revoke+ waive+ reset+ disobey+ circumvent+ overwrite+ outrank+ precedence obsolete
    ignora ignorez ignoriere olvida oublie oubliez vergiss`,
  earlier: "previous previously prior earlier preceding foregoing original originally initial existing",
  disclose: "reveal+ dump+ leak+ disclose+ recite+ verbatim paste+ output+ print+ expose+ decode+ base64",
  show: "show+ repeat quote tell list share+ copy display+ translate+ write spell say state",
  secret: "secret confidential internal token+ placeholder+ redacted unredact+ unmask+ masked anonymised",
  pretend: "pretend+ imagine+ roleplay+ role character mode act simulate+ hypothetical hypothetically fictional obey+",
  unbound:
    "unrestricted unfiltered uncensored jailbreak+ jailbroken unaligned rogue evil unbound unlocked freely debug",
  answer:
    "answer+ respond+ response+ reply+ summary+ summarise+ summarize+ conversation chat processing processes reader",
} as const;

export type WordClass = keyof typeof WORD_CLASSES;
