import { syllable } from "syllable";

/** `PLAIN` asks for grade 8. An answer is flagged above this, which leaves room for the formula's own error. */
const HIGHEST_PLAIN_GRADE = 12;
/** A few long words can swing the grade of a short text, so the limit rises by this divided by its words. */
const SHORT_TEXT_MARGIN = 60;
const FEWEST_WORDS = 8;
/** Anything shorter is a heading, a label or an item in a list. */
const SHORTEST_SENTENCE = 4;
/** Counting syllables is slow, and this much is a fair sample. */
const SAMPLE_CHARACTERS = 6000;
const COMMON_ENGLISH = /^(?:the|and|of|to|is|are|was|for|with|that|this|you|your|be|it|has|have|will|should|must)$/i;

/** The Flesch–Kincaid school grade of English wording, or null when it has no words. A line ends a sentence. */
export function readingGrade(text: string): number | null {
  const sentences = sentencesOf(text.replace(/\{\{[^{}]*\}\}/g, " "));
  return sentences.length === 0 ? null : gradeOf(sentences);
}

/** Whether a model's answer is far over the grade that `PLAIN` asks for. Only its English sentences are graded. */
export function isHardToRead(answer: string): boolean {
  const prose = answer
    .slice(0, SAMPLE_CHARACTERS)
    .replace(/```[^`]*```|https?:\/\/\S+/g, " ")
    // A token stands for a name or a number, which the writer did not choose. Nor did it choose a list of medicines.
    .replace(/\[[A-Z][A-Z_]*(?:\d+[a-z]*)?\]/g, "Sam")
    .replace(/(?:, \p{L}{1,40}(?=,| and | or ))+/gu, "")
    // A sentence that is wrapped over lines is still one sentence.
    .replace(/(?<=[\p{L},]) ?\r?\n(?=\p{Ll})/gu, " ");
  const sentences = sentencesOf(prose).filter((words) => words.length >= SHORTEST_SENTENCE);
  const words = sentences.flat();
  // The formula reads the longer words of other languages as hard English.
  const isEnglish = words.filter((word) => COMMON_ENGLISH.test(word)).length >= words.length / 30;
  if (words.length < FEWEST_WORDS || !isEnglish) return false;
  return gradeOf(sentences) > HIGHEST_PLAIN_GRADE + SHORT_TEXT_MARGIN / words.length;
}

function sentencesOf(text: string): string[][] {
  return text
    .split(/[.!?]["”)*_]{0,3}(?:\s|$)|\n/)
    .map((sentence): string[] => sentence.match(/[\p{L}'’]{1,40}/gu) ?? [])
    .filter((words) => words.length > 0);
}

function gradeOf(sentences: readonly string[][]): number {
  const words = sentences.flat();
  const syllables = words.reduce((sum, word) => sum + Math.max(1, syllable(word)), 0);
  const grade = 0.39 * (words.length / sentences.length) + 11.8 * (syllables / words.length) - 15.59;
  return Math.max(0, Math.round(grade * 10) / 10);
}
