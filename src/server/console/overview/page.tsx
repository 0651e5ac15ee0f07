import { z } from "zod";
import { authorize, may } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import { listCalls } from "../../../gateway/calls/read-calls.js";
import { reportUsage, type UsageQuery } from "../../../gateway/calls/usage.js";
import { allScopes, spentIn } from "../../../gateway/limits/budget-scopes.js";
import type { BudgetScope } from "../../../platform/config/gateway-config.js";
import { addDays } from "../../../platform/config/zoned-clock.js";
import { parseInput } from "../../../platform/parse-input.js";
import { queryParameters } from "../../http/route.js";
import { checkReadiness } from "../../http/routes/health.js";
import { link } from "../links.js";
import { page } from "../page.js";
import { Empty, Tabs } from "../ui/surfaces.js";
import type { Visit } from "../visit.js";
import { Alerts, Budgets, Providers, Release } from "./condition.js";
import { FirstSteps } from "./first-steps.js";
import { Spend, Trends } from "./trends.js";

const DAYS = ["1", "7", "30", "90"] as const;
const querySchema = z.object({ days: z.enum(DAYS).default("30") });

export const overviewPage = page({ path: "/", access: "key" }, async (visit) => {
  const { context, gateway, snapshot, caller } = visit;
  if (!may(caller, "read_calls") && may(caller, "review")) return context.redirect(link("/review"), 303);
  authorize(caller, "read_calls");

  const { days } = parseInput(querySchema, queryParameters(context));
  const now = snapshot.clock(Date.now());
  const from = addDays(now.slice(0, 10), 1 - Number(days));
  const usageBy = (group_by: UsageQuery["group_by"]) =>
    reportUsage(gateway.store, caller, { from, group_by }, snapshot.clock);
  const [overTime, modules, tasks, models, budgets, readiness, latest] = await Promise.all([
    usageBy(days === "1" ? "hour" : "day"),
    usageBy("module"),
    usageBy("task"),
    usageBy("model"),
    budgetsOf(visit, now),
    checkReadiness(gateway),
    listCalls(gateway.store, caller, { limit: 1 }, snapshot.clock),
  ]);
  const operates = may(caller, "operate");
  const tabs = DAYS.map((option) => ({
    label: option === "1" ? "Today" : `${option} days`,
    href: link("", { days: option }),
    isCurrent: option === days,
  }));

  return {
    title: "Overview",
    lead: `${describeScope(caller)}, in ${snapshot.config.timezone} time.`,
    actions: <Tabs label="Period" tabs={tabs} />,
    body: (
      <>
        {operates && <Alerts readiness={readiness} />}
        {overTime.total.calls === 0 && latest.calls.length === 0 ? (
          <FirstSteps />
        ) : overTime.total.calls === 0 ? (
          <div class="card">
            <Empty icon="overview" title="No calls in this period">
              <p>
                Choose a longer period, or <a href={link("/playground")}>try a task in the playground</a>.
              </p>
            </Empty>
          </div>
        ) : (
          <>
            <Trends report={overTime} />
            <div class="columns thirds">
              <Spend title="Spend by module" filter="module" report={modules} />
              <Spend title="Spend by task" filter="task_key" report={tasks} />
              <Spend title="Spend by model" filter="model" report={models} />
            </div>
          </>
        )}
        <div class="columns thirds">
          <Budgets budgets={budgets} />
          {operates && <Providers />}
          {operates && <Release />}
        </div>
      </>
    ),
  };
});

function describeScope(caller: Caller): string {
  if (may(caller, "operate", { task: "*" })) return "Every call through this gateway";
  return may(caller, "operate") ? `The calls to ${caller.tasks.join(", ")}` : "The calls made with your key";
}

function budgetsOf({ gateway, snapshot, caller }: Visit<Caller>, now: string) {
  // A budget shows the spend on every task that draws on it, so an operator needs them all.
  const tasksOf = ({ kind, name }: BudgetScope) =>
    kind === "task" ? [name] : snapshot.config.keys.flatMap((key) => (key.name === name ? key.tasks : []));
  const scopes = allScopes(snapshot.config, now).filter(
    (scope) =>
      (scope.kind === "key" && scope.name === caller.name) || may(caller, "operate", { tasks: tasksOf(scope) }),
  );
  return Promise.all(scopes.map(async (scope) => ({ ...scope, spent: await spentIn(gateway.store.db, scope) })));
}
