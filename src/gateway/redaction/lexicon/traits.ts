// What is known about a word, as bits. The tagger's weights depend on these values, so retrain after changing one.

/** In the dictionary at all; among its 50,000 everyday words; among its 12,000 most frequent. */
export const WORD = 1 << 0;
export const EVERYDAY = 1 << 1;
export const FREQUENT = 1 << 2;
/** Only in the fullest dictionaries, which also list "allen" and "trey". */
export const OBSCURE = 1 << 31;
/** Heard in film subtitles, which covers slang that the dictionary lacks. */
export const SPOKEN = 1 << 3;
/** Common in Wikipedia but not in subtitles, as places and technical words are. */
export const WRITTEN = 1 << 4;

export const GIVEN = 1 << 5;
export const COMMON_GIVEN = 1 << 6;
export const SURNAME = 1 << 7;
export const COMMON_SURNAME = 1 << 8;
/** Only on a long list of names from everywhere, which does not tell given names from surnames. */
export const RARE_NAME = 1 << 9;

export const MEDICINE = 1 << 10;
/** Shorthand, a condition or a piece of equipment. */
export const CLINICAL = 1 << 11;
export const EPONYM = 1 << 12;
/** A brand, language, holiday or abbreviation. */
export const TERM = 1 << 13;
export const PLACE = 1 << 14;
export const COUNTRY = 1 << 15;
/** A common word of another language. */
export const OTHER_LANGUAGE = 1 << 16;

/** Pronouns, prepositions, weekdays and the like. */
export const GRAMMAR = 1 << 17;
export const MONTH = 1 << 18;
export const MEASURE = 1 << 19;
export const TITLE = 1 << 20;
export const ROLE = 1 << 21;
/** A verb whose subject is usually a person. */
export const PERSON_DOES = 1 << 22;
/** A verb or greeting whose object is usually a person. */
export const DONE_TO_PERSON = 1 << 23;
/** The "van" and "bin" within names. */
export const PARTICLE = 1 << 24;
/** Makes the word before it a place or a thing: Hospital, syndrome. */
export const HEAD_NOUN = 1 << 25;

export const STREET = 1 << 26;
/** A street type that is also an ordinary word: Way, Close. */
export const STREET_OR_WORD = 1 << 27;
/** It may begin a label, such as "born" or "password". Recognizers try their patterns at these words only. */
export const CUE = 1 << 28;

/** Of one use of a word: it is followed by 's. */
export const POSSESSIVE = 1 << 29;
/** Of one use of a word: it has a letter that English lacks. */
export const FOREIGN_LETTER = 1 << 30;

export const ANY_NAME = GIVEN | SURNAME | RARE_NAME;
export const MEDICAL = MEDICINE | CLINICAL | EPONYM;
/** As a known person's name, such a word still needs its context to say so. */
export const ORDINARY = EVERYDAY | GRAMMAR | MEASURE | MONTH;
/** Words that stand beside names, and are seldom part of them. */
export const BESIDE_NAMES = GRAMMAR | TITLE | ROLE;
