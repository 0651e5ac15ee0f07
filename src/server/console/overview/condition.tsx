import { may } from "../../../gateway/auth/authorize.js";
import { wholeLibrary } from "../../../governance/review/proposals.js";
import type { BudgetScope } from "../../../platform/config/gateway-config.js";
import { formatProblem } from "../../../platform/config/problem.js";
import { formatUsd } from "../../../platform/format.js";
import type { checkReadiness } from "../../http/routes/health.js";
import { Meter } from "../ui/charts.js";
import { counted, formatDay } from "../ui/phrasing.js";
import { Badge, Card, Disclosure, Facts, Notice, Time } from "../ui/surfaces.js";
import { tasksOf, useVisit } from "../visit.js";

const NEARLY_SPENT = 0.8;

const BREAKER_STATES = {
  closed: { tone: "good", label: "In use" },
  half_open: { tone: "warn", label: "On trial" },
  open: { tone: "bad", label: "Failing" },
} as const;

export function Alerts({ readiness }: { readiness: Awaited<ReturnType<typeof checkReadiness>> }) {
  const { gateway, snapshot, caller } = useVisit();
  const failure = gateway.live.failure();
  return (
    <>
      {failure && (
        <Notice tone="bad" title="The last reload failed">
          <p>
            The edit of <Time iso={failure.time} /> was refused, and the last good prompts are still serving. Put this
            right and the gateway reloads by itself.
          </p>
          {may(caller, "operate", wholeLibrary(snapshot)) && <div class="text code">{failure.message}</div>}
        </Notice>
      )}
      {readiness.store === "down" && (
        <Notice tone="bad" title="The store is not taking writes">
          Calls are refused until it does. Check the database and its disk.
        </Notice>
      )}
      {readiness.redis === "down" && (
        <Notice tone="bad" title="Redis is not answering">
          Check the server that <code>REDIS_URL</code> names.
        </Notice>
      )}
      {snapshot.matrix.offline && (
        <Notice tone="info" title="Calls are dry runs">
          No provider has a key. Set <code>OPENAI_API_KEY</code>, <code>GEMINI_API_KEY</code> or{" "}
          <code>OPENROUTER_API_KEY</code> and restart the gateway to get real answers.
        </Notice>
      )}
    </>
  );
}

export function Budgets({ budgets }: { budgets: (BudgetScope & { spent: number })[] }) {
  return (
    <Card title="Budgets">
      {budgets.length === 0 && (
        <p class="muted">
          No budget is set. Give a key a <code>budget</code> in <code>config/gateway.yaml</code> to cap its spend.
        </p>
      )}
      <ul class="ranks">
        {budgets.map(({ kind, name, spent, usd, per, resetDay }) => {
          const share = usd === 0 ? 1 : spent / usd;
          const tone = share >= 1 ? "bad" : share >= NEARLY_SPENT ? "warn" : undefined;
          return (
            <li>
              <span>
                {name} {tone && <Badge tone={tone}>{share >= 1 ? "Spent" : "Nearly spent"}</Badge>}
              </span>
              <span class="number">
                {formatUsd(spent)} <span class="muted">of {formatUsd(usd)}</span>
              </span>
              <Meter share={share} tone={tone} />
              <small>
                {per === "day" ? "Daily" : "Monthly"} {kind} budget. Starts again on {formatDay(resetDay)}
              </small>
            </li>
          );
        })}
      </ul>
    </Card>
  );
}

export function Providers() {
  const { gateway, snapshot } = useVisit();
  return (
    <Card title="Provider health">
      <ul class="entries">
        {gateway.router.health(snapshot.matrix).map(({ name, provider, model, usable, breaker }) => {
          const { tone, label } = usable ? BREAKER_STATES[breaker] : ({ tone: "plain", label: "No key" } as const);
          return (
            <li>
              <span>
                {model}
                <small>
                  {name} · {provider}
                </small>
              </span>
              <Badge tone={tone}>{label}</Badge>
            </li>
          );
        })}
      </ul>
    </Card>
  );
}

export function Release() {
  const visit = useVisit();
  const { gateway, snapshot, caller } = visit;
  const { release, id, config } = snapshot;
  const warnings = may(caller, "operate", wholeLibrary(snapshot)) ? snapshot.warnings : [];
  const facts = {
    Release: release ?? "Not a tagged release",
    Snapshot: <code>{id}</code>,
    Loaded: <Time iso={gateway.live.loadedAt()} />,
    Tasks: tasksOf(visit).current().length,
    Approvals: config.governance.enforce ? (
      <Badge tone="good">Enforced</Badge>
    ) : (
      <Badge tone="warn">Not enforced</Badge>
    ),
  };
  return (
    <Card title="Live prompts">
      <Facts facts={facts} />
      {warnings.length > 0 && (
        <Disclosure summary={counted(warnings.length, "warning")}>
          <div class="text code">{warnings.map(formatProblem).join("\n")}</div>
        </Disclosure>
      )}
    </Card>
  );
}
