import { diffWordsWithSpace } from "diff";
import { Unfilled, WithHiddenShown } from "./prompt-view.js";

/** Past these, finding the shortest diff would hold up the gateway, so the text is shown as replaced. */
const LIMITS = { maxEditLength: 1000, timeout: 500 };

export interface Stretch {
  kept: string;
  removed: string;
  added: string;
}

/** Each stretch is kept text and the change after it. Changes with only a space between them read as one phrase. */
export function compareWords(before: string, after: string): Stretch[] {
  const pieces = diffWordsWithSpace(before, after, LIMITS);
  if (!pieces) return [{ kept: "", removed: before, added: after }];
  let current: Stretch = { kept: "", removed: "", added: "" };
  const stretches = [current];
  for (const [index, { value, added, removed }] of pieces.entries()) {
    const isBridge = value === " " && index > 0 && index < pieces.length - 1;
    if (added) current.added += value;
    else if (removed) current.removed += value;
    else if (isBridge) {
      current.added += value;
      current.removed += value;
    } else {
      current = { kept: value, removed: "", added: "" };
      stretches.push(current);
    }
  }
  return stretches.filter(({ kept, removed, added }) => kept || removed || added);
}

/** The whole text, with nothing folded away. `only` leaves out the other side's words. */
export function WordDiff({ before, after, only }: { before: string; after: string; only?: "before" | "after" }) {
  return (
    <>
      {compareWords(before, after).map(({ kept, removed, added }) => (
        <>
          <Unfilled text={kept} />
          {removed && only !== "after" && (
            <del>
              <WithHiddenShown text={withBreaksShown(removed)} />
            </del>
          )}
          {added && only !== "before" && (
            <ins>
              <WithHiddenShown text={withBreaksShown(added)} />
            </ins>
          )}
        </>
      ))}
    </>
  );
}

export function DiffKey() {
  return (
    <>
      New words are <ins>underlined</ins>. Words taken out are <del>struck through</del>.
    </>
  );
}

/** A change of line breaks alone would otherwise leave no mark. */
function withBreaksShown(text: string): string {
  return text.trim() === "" ? text.replaceAll("\n", "↵\n") : text;
}
