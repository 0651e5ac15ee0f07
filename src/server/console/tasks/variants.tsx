import { may } from "../../../gateway/auth/authorize.js";
import type { VariantSplit } from "../../../gateway/calls/variant-split.js";
import type { Task, Variant } from "../../../gateway/prompts/template.js";
import { outlinePrompt } from "../../../governance/review/outline.js";
import { formatUsd } from "../../../platform/format.js";
import { formatCount, formatDuration } from "../ui/phrasing.js";
import { TierBlock, Unfilled } from "../ui/prompt-view.js";
import { Card, Facts } from "../ui/surfaces.js";
import { useVisit } from "../visit.js";

const IN_EVERY_TASK = ["system", "notice", "footer"];

/** A task's variants, side by side. Their wording is shown only to those who may read its drafts. */
export function Variants({ task, split }: { task: Task; split?: VariantSplit }) {
  const { caller, snapshot } = useVisit();
  const readsWording = may(caller, "read_drafts", { task: task.pinnedKey });
  const wordingOf = (variant: Variant) =>
    readsWording && (
      <div class="message">
        {outlinePrompt(snapshot.library, task, variant.wording, [])
          .flatMap(({ parts }) => parts)
          .filter(({ tier }) => !IN_EVERY_TASK.includes(tier))
          .map(({ tier, text }) => (
            <TierBlock tier={tier}>
              <Unfilled text={text.trim()} />
            </TierBlock>
          ))}
      </div>
    );
  if (task.variants.length === 1)
    return readsWording ? <Card title="Wording">{wordingOf(task.variants[0])}</Card> : null;
  return (
    <Card title="Variants" note={split && "With their calls of the last 30 days."}>
      <div class="columns">
        {task.variants.map((variant) => {
          const seen = split?.variants.find(({ name }) => name === variant.name);
          const facts = {
            "Meant to get": `${variant.weight}%`,
            Got: seen && `${seen.observed_percent ?? 0}%`,
            Calls: seen && formatCount(seen.calls),
            Errors: seen && formatCount(seen.errors),
            "Median latency": seen?.latency_ms && formatDuration(seen.latency_ms.p50),
            Spend: seen && formatUsd(seen.cost_usd),
          };
          return (
            <div class="stack">
              <h3>{variant.name}</h3>
              <Facts facts={facts} />
              {wordingOf(variant)}
            </div>
          );
        })}
      </div>
    </Card>
  );
}
