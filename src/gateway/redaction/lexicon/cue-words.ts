import * as trait from "./traits.js";

const ROLES = `client participant patient resident customer consumer member tenant student child kid person
  worker staff employee carer caregiver nurse doctor gp physio physiotherapist therapist psychologist psychiatrist
  dietitian pharmacist clinician practitioner coordinator manager supervisor leader driver passenger volunteer
  guardian nominee advocate kin parent mother mum mom father dad sister brother sibling son daughter wife husband
  spouse partner aunt aunty auntie uncle cousin niece nephew grandmother grandfather grandma nan grandpa grandson
  granddaughter friend boyfriend girlfriend housemate flatmate neighbour neighbor colleague visitor witness teacher
  author assignee attendee applicant recipient sender caller contact owner holder cardholder assessor reviewer
  approver planner interpreter officer sw dsw rn ot nok tl pca pt`;

/** Words that say what their neighbours are. */
export const CUE_WORDS: readonly (readonly [trait: number, words: string])[] = [
  [
    trait.GRAMMAR,
    `a about above across after again against all also although always am and another any anybody anyone anything are
    around as at away back be because been before behind being below between both but by can cannot could did does done
    down during each either else even ever every everyone everything for from had has have having her here hers herself
    him himself his how however i if im in inside instead into is it its itself ive just least less let me might mine
    most much must myself near neither never next no nobody none nor not nothing now of off often ok okay on once only
    onto or other our ours out outside over own per please pls plz re really same shall she should since some somebody
    someone something still such than that thats the their theirs them then there these they this those though through
    till to today together tomorrow tonight too towards under unless until up upon us very via was we were what whats
    when where whether which while who whom whose why with within without would yeah yes yesterday yet you your youre
    yours dont didnt doesnt cant wont isnt wasnt couldnt wouldnt non pre anti multi etc eg ie vs nil null true false
    undefined tbc tba tbd unknown unassigned vacant lol lmao omg wtf haha hahaha btw fyi asap pm
    abt thx tmrw tmr tomoz gud cos coz cuz bcos wen wat wud shud cud ppl msg sry soz nite gonna wanna dunno
    monday tuesday wednesday thursday friday saturday sunday mondays tuesdays wednesdays thursdays fridays saturdays
    sundays mon tue tues wed thu thur thurs fri sat morning afternoon evening overnight arvo
    february september october november december feb apr jul aug sep sept oct nov dec
    nsw vic qld tas nt wa sa act email phone mobile address dob id untrusted`,
  ],
  [
    trait.MONTH,
    `january february march april may june july august september october november december
    jan feb mar apr jun jul aug sep sept oct nov dec`,
  ],
  [
    trait.MEASURE,
    `mg mcg g kg ml l mmol iu units tablet tablets tab tabs capsule capsules puffs drops patch cream ointment inhaler
    injection dose doses prn bd tds qid nocte mane km kms m metres meters miles min mins minute minutes hr hrs hour
    hours day days week weeks month months year years times steps dollars cents percent people x max`,
  ],
  [
    trait.TITLE,
    `mr mrs ms miss mx dr prof professor sir dame madam rev reverend pastor sr fr constable sgt sergeant senator
    herr herrn frau senor senora sra srta monsieur madame mme signor signora senhor senhora`,
  ],
  [trait.ROLE, ROLES],
  [
    trait.PERSON_DOES,
    `said says told tells asked asks replied reported reports stated mentioned explained shouted yelled called rang
    phoned emailed texted wrote spoke agreed refused refuses declined declines requested wants wanted likes liked loves
    enjoys enjoyed prefers needs feels felt seemed seems appeared thinks lives lived works worked went goes came
    arrived attended attends visited returned left ate eats drank slept sleeps woke showered walked fell took takes
    gave helped assisted drove swapped became complained cried smiled laughed chose uses who
    saw tried tries covering covers swaps sick resigned apologised hit kicked pushed punched screamed swore vomited`,
  ],
  [
    trait.DONE_TO_PERSON,
    `hi hello hey dear thanks thank regards cheers sincerely ask asked tell told call called ring rang phoned emailed
    texted meet met visit visited saw remind reminded inform informed notify notified contacted assist assisted help
    helped supported supporting escorted accompanied prompted reassured showered woke drove took gave spoke speak
    spoken talk talked chatted signed attn cc`,
  ],
  [
    trait.PARTICLE,
    "van von der den de del della di da das dos du la le el al bin binti bint ibn abu ten ter te y mc mac",
  ],
  [
    trait.HEAD_NOUN,
    `hospital clinic centre center pharmacy chemist medical health care services service group school college university
    library station airport house lodge village club pool park gardens beach bay creek river lake valley vale heights hills
    plaza mall market markets shops shopping cafe hotel church council office program programme street st road rd avenue
    ave highway hwy parade pty ltd inc syndrome disease palsy disorder dystrophy scale chart score test pack hoist lift
    sling frame catheter tube pump app act ataxia cushion dressing sign criteria manoeuvre maneuver reflex lymphoma`,
  ],
  [
    trait.STREET,
    `street st road rd avenue ave av boulevard boulevarde blvd bvd crescent cres cr highway hwy parade pde terrace tce
    esplanade esp cct ct pl ln cl dr drv gr parkway pkwy freeway fwy expressway motorway turnpike`,
  ],
  [
    trait.STREET_OR_WORD,
    `drive lane court place close way circuit grove rise square sq circle walk row mews loop trail track view vista glen
    green gardens heights hill ridge park point quay promenade plaza alley arcade bend chase crest cove crossing gate
    glade link meander outlook pass path retreat run strand wharf broadway causeway bypass junction approach brae brook circus
    common concourse corner creek dale driveway end entrance fairway fall ferry field ford forest fork gap garden gateway
    glade harbor harbour haven hollow inlet island isle knoll lake landing lock lodge lookout manor meadow mill mission
    motorway mount mountain oval orchard overpass passage pike pine plain port prairie ramp ranch rapid reach ridgeway
    river route shoal shore skyway spring spur station stream summit throughway trace trafficway tunnel underpass union vale
    valley viaduct village ville wall well wynd garth bank croft yard cottages branch burg bluff camp canyon cape cliff dam
    divide estate extension flat forge fort light loaf neck radial rest stravenue rue`,
  ],
  [
    trait.CUE,
    `dob born birth birthday birthdate bday b d geb geboren geburtsdatum geburtstag geboortedatum nacimiento nacido nacida
    nacio naissance ne nee nascita nato nata nascimento nascido nascida sinh lahir dogum urodzenia kapanganakan
    password passwd pwd pw passcode passphrase passwort pin secret token key apikey code combination otp keypad alarm gate garage door keysafe lockbox cvv cvc
    bearer basic begin sk pk rk ghp gho ghs ghu github glpat xoxb xoxp xoxa hf npm whsec
    box bag rmb rsd corner cnr apt apartment suite
    login logon logged log signed sign user username userid handle alias screen nickname account gamertag profile player seller
    max rego plate plates registration reg vehicle car van ute truck bus parked`,
  ],
];
