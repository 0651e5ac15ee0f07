import type { Field } from "./detect/fields.js";
import { fold, invisibleOffsets, isPlain } from "./fold.js";
import type { Pace, Work } from "./pace.js";
import { firstIndex, type Passage } from "./passage.js";

const PIECE = 16_000;

/** A passage as the detectors read it, with the way back to its own offsets. */
export class FoldedText {
  readonly from: number;
  readonly to: number;
  readonly fields: readonly Field[];

  constructor(
    readonly text: string,
    { from, to, fields }: Passage,
    /** The passage's offsets of the characters that folding dropped. */
    private readonly dropped: readonly number[],
  ) {
    this.from = this.foldedOffset(from);
    this.to = this.foldedOffset(to);
    this.fields =
      dropped.length === 0
        ? fields
        : fields.map((field) => ({
            ...field,
            start: this.foldedOffset(field.start),
            end: this.foldedOffset(field.end),
          }));
  }

  rawOffset(folded: number): number {
    return this.dropped.length === 0 ? folded : folded + firstIndex(this.dropped, (at, index) => at - index > folded);
  }

  private foldedOffset(raw: number): number {
    return this.dropped.length === 0 ? raw : raw - firstIndex(this.dropped, (at) => at >= raw);
  }
}

/** Most passages are short and have nothing to fold. */
export function alreadyPlain(passage: Passage): FoldedText | undefined {
  return passage.text.length <= PIECE && isPlain(passage.text) ? new FoldedText(passage.text, passage, []) : undefined;
}

export function* foldPassage(passage: Passage, pace: Pace): Work<FoldedText> {
  const dropped: number[] = [];
  let text = "";
  for (let from = 0; from < passage.text.length; from += PIECE) {
    const piece = passage.text.slice(from, from + PIECE);
    const folded = fold(piece);
    if (folded.length < piece.length) dropped.push(...invisibleOffsets(piece, from));
    text += folded;
    if (folded !== piece && pace.due(piece.length)) yield;
  }
  return new FoldedText(text, passage, dropped);
}
