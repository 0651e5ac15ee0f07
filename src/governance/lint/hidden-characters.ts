const SHAPELESS = /[^\P{Cc}\n\r\t]|\r(?!\n)|[\p{Cf}\p{Default_Ignorable_Code_Point}]/u;
/** One joiner or direction mark, after an emoji or a letter of a script that needs it. */
const JOINER = /(?<=[^\P{L}\p{Script=Latin}]|[\p{M}\p{Extended_Pictographic}\p{Emoji_Modifier}])[\u200C-\u200F]/u;
const EMOJI_STYLE = /(?<=\p{Emoji})[\uFE0E\uFE0F]/u;

/**
 * A character that a model reads and a person cannot see. Some also reorder the text around them.
 * It is captured, so a split keeps each at an odd index.
 */
export const HIDDEN = new RegExp(`(${SHAPELESS.source})(?<!${JOINER.source}|${EMOJI_STYLE.source})`, "u");

/** `U+202E`, for the first character. */
export function codePointName(text: string): string {
  return `U+${text.codePointAt(0)?.toString(16).toUpperCase().padStart(4, "0")}`;
}

export function withHiddenNamed(text: string): string {
  return text.replace(new RegExp(HIDDEN, "gu"), (character) => `<hidden ${codePointName(character)}>`);
}
