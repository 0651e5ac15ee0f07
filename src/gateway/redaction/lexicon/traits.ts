// What is known about a word, as bits.

/** In the dictionary at all; among its 50,000 everyday words; among its 12,000 most frequent. */
export const WORD = 1 << 0;
export const EVERYDAY = 1 << 1;
export const FREQUENT = 1 << 2;
/** Heard in film subtitles, which covers slang that the dictionary lacks. */
export const SPOKEN = 1 << 3;

export const GIVEN = 1 << 4;
export const SURNAME = 1 << 5;
export const COMMON_SURNAME = 1 << 6;
/** Only on a long list of names from everywhere, which does not tell given names from surnames. */
export const RARE_NAME = 1 << 31;
/** Part of a name in the directory, or a surname that is seldom the word it looks like. */
export const LISTED = 1 << 7;

/** Grammar, weekdays and the like: never a name. */
export const NEVER = 1 << 8;
/** A name only on strong evidence, because it is mostly grammar: Will, May, An. */
export const SELDOM = 1 << 9;
/** A medicine, condition, brand, language or abbreviation. */
export const TERM = 1 << 10;
export const PLACE = 1 << 11;
export const COUNTRY = 1 << 12;
/** Makes the word before it a place or a thing: Hospital, syndrome. */
export const HEAD_NOUN = 1 << 13;
export const MONTH = 1 << 14;
export const MEASURE = 1 << 15;

export const TITLE = 1 << 16;
export const ROLE = 1 << 17;
/** A verb whose subject is usually a person. */
export const PERSON_DOES = 1 << 18;
/** A verb or greeting whose object is usually a person. */
export const DONE_TO_PERSON = 1 << 19;
export const PARTICLE = 1 << 20;

export const STREET = 1 << 21;
/** A street type that is also an ordinary word: Way, Close. */
export const STREET_OR_WORD = 1 << 22;
/** A street type of another language. */
export const FOREIGN_STREET = 1 << 23;
export const UNIT = 1 << 24;

export const BIRTH_CUE = 1 << 25;
export const SECRET_CUE = 1 << 26;
export const ADDRESS_CUE = 1 << 27;
export const NAMING = 1 << 28;

/** Of one use of a word: it is followed by 's. */
export const POSSESSIVE = 1 << 29;
/** Of one use of a word: its field says that it is a figure or a code, not a person's number. */
export const FIGURE = 1 << 30;
