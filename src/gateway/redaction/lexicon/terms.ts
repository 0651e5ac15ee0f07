/** Capitalised words of care work and daily life that the dictionary lacks and that are not people. */
export const TERMS = `
abilify actilax advil aldactone aricept aropax artane aspro ativan atrovent augmentin avanza baclofen bactroban benadryl
betadine botox bricanyl briviact brufen buscopan canesten cartia catapres celebrex cipramil claratyne clexane clopine
clozaril cogentin coloxyl concerta coumadin coversyl crestor cymbalta depo diabex diamicron dilantin ditropan dulcolax
durogesic efexor effexor eliquis endep endone epilim epipen eutroxsig fentanyl flagyl flixotide fortisip frisium
frusemide furosemide fybogel fycompa gastrolyte gaviscon glucagen haldol hiprex humalog hydralyte hypnovel imodium
intuniv invega januvia jardiance keflex keppra lactulose lamictal lantus largactil lasix latuda levetiracetam lexapro
lipitor lithicarb losec lovan loxalate lyrica macrogol madopar maxolon melatonin metamucil metformin microlax mobic
movicol mylanta neulactil neurontin nexium norspan novomix novorapid nurofen ondansetron ordine oroxine osmolax osteo
ostelin oxycontin ozempic palexia panadeine panadol panamax paracetamol plavix pristiq provera prozac pulmicort rexulti
risperdal ritalin rivotril sabril salbutamol senna senokot serenace serepax seretide seroquel sinemet somac sorbolene
spiriva stemetil stilnox strattera sudocrem sustagen symbicort targin tegretol telfast temaze topamax tramadol tramal
trileptal tylenol valium valpro valproate ventolin vimpat voltaren vyvanse warfarin xanax xarelto zantac zoloft zyprexa
zyrtec circadin clobazam digoxin amiodarone aspirin ibuprofen insulin
acimax akamin aldara alepam allegron alodorm amoxil anafranil androcur antenex apidra atacand avapro axit bactrim
benztrop betaloc betmiga bisolvon brintellix caltrate cardizem celapram chlorsig codral dantrium daktarin deptran diacomit
diaformin difflam dulose edronax entresto epidyolex esipram ferrograd fiasp fluanxol forxiga fosamax galvus glucophage
implanon inovelon kalma kenacomb laxettes levlen lioresal luvox maltofer marevan micardis microgynon minipress mirena
modecate mogadon mysoline neoral nicabate nilstat noten nuelin optisulin ospolot ovestin pariet paxam pradaxa prolia
quilonum reandron resprim ryzodeg saphris seroxat slinda solian spiractin sumatriptan systane tiotropium toujeo trajenta
tritace trulicity ural uremide valdoxan vesicare victoza zarontin zebinix zeldox zonegran zovirax zyloprim arjo weet bix
alzheimer alzheimers angelman asperger aspergers crohn crohns duchenne huntington huntingtons korsakoff meniere
parkinson parkinsons prader willi rett tourette tourettes dravet gastaut ehlers danlos guillain spina bifida covid coronavirus gastro
charcot friedreich lewy hashimoto cushing raynaud marfan klinefelter hodgkin sjogren wernicke tardive foley waterlow
stimming roho permobil stedy mepilex bepanthen dermeze nutilis duoderm allevyn cavilon molicare tena yakult nutella
tobii dynavox
auslan makaton hoyer braille proloquo hydro physio podiatry dietetics telehealth neuro neurodivergent neurodiverse ortho
paeds psych rehab meds obs sats temp appt wheelchair powerchair rollator handover sleepover toileting rostering roster
timesheet onboarding wellbeing mealtime mealtimes continence bariatric brekkie cuppa ute rego info admin qty acc acct amt avg speechie
ndis ndia ndib sil sda sta mta ilo lac bsp pbs pbsp adl adls adhd asd abi ocd ptsd uti bgl bsl bmi bp cpap cpr ecg eeg
mri peg ppe whs ohs icu ed mar mmr aac afo iddsi schads ahpra ncat vcat qcat dsp dva tac icare wwcc abn acn gst ato bsb
crn tfn ihi mrn ssn iban aest aedt acst acdt awst utc gmt aud usd json csv html xml pdf url api sms faq atm cctv tv dvd
eod cob aadhaar stockland medicare centrelink mygov medibank bupa anglicare scope woolworths woolies coles aldi kmart bunnings ikea westfield
officeworks maccas mcdonalds kfc telstra optus qantas uber opal myki translink toyota hiace hyundai kia mazda nissan
google gmail youtube facebook instagram tiktok twitter whatsapp netflix spotify disney microsoft iphone ipad android xbox
playstation nintendo lego minecraft pokemon wifi bluetooth zumba pilates milo vegemite weetbix uno tafe rsl pcyc ymca
afl nrl mastercard visa paypal amex openai gemini tiergate
christmas xmas easter anzac naidoc ramadan eid diwali halloween god christian catholic anglican muslim islam islamic
hindu buddhist sikh jewish aboriginal torres islander indigenous maori pasifika australian australians aussie english
british american americans canadian european asian african arabic cantonese mandarin chinese vietnamese japanese korean
thai filipino tagalog indonesian malay hindi punjabi tamil urdu bengali nepali nepalese indian persian farsi dari turkish
lebanese greek italian spanish portuguese french german dutch polish russian ukrainian croatian serbian macedonian maltese
irish scottish welsh swedish samoan tongan fijian somali sudanese dinka swahili mexican`;

/** Endings of generic medicines and of clinical words, for those that no list holds. */
export const CLINICAL_ENDING =
  /(?:az[eo]pam|azolam|[ai]zepine|apine|[io]dipine|idone|[ao]zole|pril|sartan|statin|olol|cillin|mycin|cycline|oxacin|oxetine|faxine|traline|tyline|pramine|opram|peridol|penthixol|azine|trigine|pentin|gabalin|iramate|acetam|amide|azide|formin|gliptin|flozin|glutide|[iu]mab|tinib|[ao]vir|parin|xaban|codone|orphine|profen|fenac|coxib|[ao]sone|solone|tidine|onidine|tadine|izine|phenidate|amine|thyroxine|butynin|tropium|terol|triptan|grel|clone|lexin|toin|semide|pidem|pirone|pidone|itis|osis|a?emia|plegia|plegic|phagia|phasia|praxia|arthria|paresis|pathy|ectomy|o?stomy|otomy|oscopy|ology|ologist|therapy|lepsy|kinesia|trophy|cephaly|phrenia|algia|ement)$/i;
