import { syllable } from "syllable";

/** The Flesch–Kincaid school grade of English wording, or null when it has no words. A line ends a sentence. */
export function readingGrade(text: string): number | null {
  const sentences = text
    .replace(/\{\{[^{}]*\}\}/g, " ")
    .split(/[.!?](?:\s|$)|\n/)
    .map((sentence) => sentence.match(/[\p{L}'’]{1,40}/gu) ?? [])
    .filter((words) => words.length > 0);
  const words = sentences.flat();
  if (words.length === 0) return null;
  const syllables = words.reduce((sum, word) => sum + Math.max(1, syllable(word)), 0);
  const grade = 0.39 * (words.length / sentences.length) + 11.8 * (syllables / words.length) - 15.59;
  return Math.max(0, Math.round(grade * 10) / 10);
}
