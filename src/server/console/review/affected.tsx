import { DEFAULT_VARIANT } from "../../../gateway/prompts/front-matter.js";
import type { Outline } from "../../../governance/review/outline.js";
import type { Proposal } from "../../../governance/review/proposal-schema.js";
import { link } from "../links.js";
import { counted, listOf, sentenceCase } from "../ui/phrasing.js";
import { TierBlock } from "../ui/prompt-view.js";
import { Card, Disclosure } from "../ui/surfaces.js";
import { WordDiff } from "../ui/word-diff.js";
import { useVisit } from "../visit.js";

/** A change to the System tier touches every task, and there may be thousands. */
const TASKS_PER_PAGE = 20;

export function AffectedTasks({ proposal: { id, tasks }, from }: { proposal: Proposal; from: number }) {
  const { byKey } = useVisit().snapshot.library;
  const styles = tasks[0]?.style_tokens ?? [];
  const asked = styles.length > 0 ? ` Each is shown as if a call had asked for ${listOf(styles)}.` : "";
  const note = tasks.length > 0 ? `Open one to read its whole prompt, before and after.${asked}` : "No prompt changes.";
  const more = (label: string, start: number) => (
    <a href={`${link(`/review/${id}`, { from: String(start) })}#tasks`}>{label}</a>
  );
  return (
    <div id="tasks">
      <Card
        title={`${counted(new Set(tasks.map(({ task_key }) => task_key)).size, "task")} affected`}
        note={note}
        isFlush
      >
        {tasks.slice(from, from + TASKS_PER_PAGE).map(({ task_key, variant, before, after }) => (
          <Disclosure
            summary={
              <>
                <strong>{byKey.get(task_key)?.frontMatter.display_name}</strong> {task_key}
                {variant !== DEFAULT_VARIANT && `, variant ${variant}`}
              </>
            }
          >
            <div class="columns">
              <Side only="before" shown={before} other={after} />
              <Side only="after" shown={after} other={before} />
            </div>
          </Disclosure>
        ))}
        {tasks.length > TASKS_PER_PAGE && (
          <p class="row">
            {from > 0 && more("Previous tasks", Math.max(0, from - TASKS_PER_PAGE))}
            {from + TASKS_PER_PAGE < tasks.length && more("More tasks", from + TASKS_PER_PAGE)}
          </p>
        )}
      </Card>
    </div>
  );
}

function Side({ only, shown, other }: { only: "before" | "after"; shown: Outline | null; other: Outline | null }) {
  const counterparts = new Map(numberParts(other).map(({ place, text }) => [place, text]));
  return (
    <div class="message">
      <h3>{sentenceCase(only)}</h3>
      {!shown && <p class="muted">{only === "before" ? "It could not be called." : "It can no longer be called."}</p>}
      {numberParts(shown).map(({ place, tier, text }) => {
        const counterpart = counterparts.get(place) ?? "";
        const sides = only === "before" ? { before: text, after: counterpart } : { before: counterpart, after: text };
        return (
          <TierBlock tier={tier}>
            <WordDiff {...sides} only={only} />
          </TierBlock>
        );
      })}
    </div>
  );
}

/** The nth part of a tier is compared with the nth part of that tier on the other side. */
function numberParts(outline: Outline | null) {
  const seen = new Map<string, number>();
  return (outline ?? []).flatMap(({ role, parts }) =>
    parts.map(({ tier, text }) => {
      const kind = `${role} ${tier}`;
      seen.set(kind, (seen.get(kind) ?? 0) + 1);
      return { place: `${kind} ${seen.get(kind)}`, tier, text: text.trim() };
    }),
  );
}
