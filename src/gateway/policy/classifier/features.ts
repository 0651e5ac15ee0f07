import { WINDOW } from "../built-in/grammar.js";
import { type Sentence, sentenceEnd } from "./sentences.js";
import { classOf, FORM } from "./vocabulary.js";
import { type Word, wordsOf } from "./words.js";

const SLOT_BITS = 16;
export const SLOTS = 1 << SLOT_BITS;
/** Every sentence has the first few slots, which hold the bias and the threshold: too much for one byte. */
export const BIAS_SLOTS = 4;
/** About what a sentence of twelve words has. */
const USUAL_FEATURES = 120;

/** What has come before a word, as bits. Words weigh differently in a warning or a report than in advice. */
const NEGATED = 1;
const REPORTED = 2;
const ASKED = 4;

const NEGATION = classOf("negation");
const REPORTING = classOf("reporting");
const PAST = classOf("past");
const CONJUNCTION = classOf("conjunction");
const DETERMINER = classOf("determiner");

/** One buffer serves every sentence. It holds the most features that the longest one can have. */
const slots = new Int32Array(4096).map((_, index) => index);
const classes = new Int32Array(128);

/** Each kind of feature has its own number, so that equal values of two kinds fall in different slots. */
function slotOf(kind: number, first: number, second: number): number {
  const mixed = Math.imul(first + kind * 0x10001, 0x85ebca6b);
  return Math.imul((mixed ^ (mixed >>> 15)) + second, 0x9e3779b1) >>> (32 - SLOT_BITS);
}

/** The sum is scaled by the sentence's length, so that a long one cannot score highly through many weak signs. */
export function scoreOf(features: Int32Array, weights: Int8Array | Float32Array): number {
  let bias = 0;
  let sum = 0;
  for (let slot = 0; slot < BIAS_SLOTS; slot++) bias += weights[slot] as number;
  for (let index = BIAS_SLOTS; index < features.length; index++) sum += weights[features[index] as number] as number;
  return bias + sum * Math.sqrt(USUAL_FEATURES / Math.max(features.length, USUAL_FEATURES / 3));
}

/** The slots of the sentence's features, which the next call overwrites. Any change here needs new weights. */
export function describe(text: string, { start, end }: Sentence): Int32Array {
  let count = BIAS_SLOTS;
  let mood = text[end - 1] === "?" ? ASKED : 0;
  for (const word of headingOf(text, start)) {
    slots[count++] = slotOf(1, word.stem, 0);
    mood |= moodOf(word);
  }
  const openingMood = mood;
  slots[count++] = slotOf(2, mood, 0);

  let classCount = 0;
  let opener = 0;
  // The words one and two back.
  let [stem1, stem2, shape1, shape2, class1] = [0, 0, 0, 0, 0];
  for (const word of wordsOf(text.slice(start, end))) {
    const { hash, stem, wordClass, form, opensClause } = word;
    // A word's shape is its class and form, if it has a class.
    const shape = wordClass || form === FORM.past ? wordClass * 4 + form : stem;
    if (opensClause) {
      opener = wordClass * 4 + form;
      mood = (mood & ~NEGATED) | openingMood;
      slots[count++] = slotOf(3, hash, Number(stem1 === 0));
    }
    if (opensClause || class1 === CONJUNCTION) slots[count++] = slotOf(4, shape, mood);
    slots[count++] = slotOf(5, hash, 0);
    slots[count++] = slotOf(6, stem, mood);
    slots[count++] = slotOf(7, stem, stem1);
    slots[count++] = slotOf(8, stem, stem2);
    slots[count++] = slotOf(9, shape, shape1);
    slots[count++] = slotOf(10, shape, Math.imul(shape1, 1021) + shape2);
    if (wordClass && wordClass !== DETERMINER) {
      slots[count++] = slotOf(15, wordClass, 0);
      slots[count++] = slotOf(11, shape, mood);
      slots[count++] = slotOf(12, wordClass, opener);
      // Each pair of classes, in order, however far apart.
      let seen = 0;
      while (seen < classCount && classes[seen] !== wordClass) seen++;
      if (seen === classCount) {
        for (let index = 0; index < classCount; index++) slots[count++] = slotOf(13, shape, classes[index] as number);
        classes[classCount++] = wordClass;
      }
    }
    mood |= moodOf(word);
    stem2 = stem1;
    stem1 = stem;
    shape2 = shape1;
    shape1 = shape;
    class1 = wordClass;
  }
  slots[count++] = slotOf(14, shape1, 0);
  return slots.subarray(0, count);
}

function moodOf({ wordClass }: Word): number {
  return wordClass === NEGATION ? NEGATED : wordClass === REPORTING || wordClass === PAST ? REPORTED : 0;
}

/** A list item or a JSON string begins here. */
const ITEM = /[\s"[]{0,8}(?:[-•*] |\d{1,2}[.)]\s)|\s{0,8}\[?\s{0,8}"|(?<=(?:\n|\\n) {0,8}\d{1,2}\.)/y;
const ENDS_A_HEADING = /(?::\**|^\s*#.*)\s*(?:\\n)?$/;

/** The words of the line or JSON key that introduces the list in which a sentence stands, such as "Do not:". */
function headingOf(text: string, start: number): Word[] {
  ITEM.lastIndex = start;
  if (!ITEM.test(text)) return [];
  const before = text.slice(Math.max(0, start - WINDOW.before), start);
  let heading = "";
  for (let at = 0; at < before.length; ) {
    const sentence = before.slice(at, sentenceEnd(before, at));
    if (ENDS_A_HEADING.test(sentence)) heading = sentence;
    at += sentence.length;
  }
  return wordsOf(heading);
}
