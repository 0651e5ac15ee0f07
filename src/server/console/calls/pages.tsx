import { may } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import { CALL_STATUSES, type CallEvent } from "../../../gateway/calls/event.js";
import { callFilterSchema, listCalls, readCall } from "../../../gateway/calls/read-calls.js";
import { reportUsage } from "../../../gateway/calls/usage.js";
import { GatewayError } from "../../../platform/errors.js";
import { parseInput } from "../../../platform/parse-input.js";
import { queryParameters } from "../../http/route.js";
import { link } from "../links.js";
import { page } from "../page.js";
import { Filters, Input, Select } from "../ui/forms.js";
import { tasksOf, type Visit } from "../visit.js";
import { CallPage } from "./call-page.js";
import { CallList } from "./list.js";
import { statusName } from "./status.js";

export const callPages = [
  page({ path: "/calls", access: "read_calls" }, async (visit) => {
    const { context, gateway, snapshot, caller } = visit;
    const given = queryParameters(context);
    const filter = parseInput(callFilterSchema, given);
    const found = await listCalls(gateway.store, caller, filter, snapshot.clock);
    const { cursor, limit: _, ...filters } = given;
    const isFiltered = Object.keys(filters).length > 0;
    const list = <CallList {...found} query={given} isFiltered={isFiltered} />;

    const tasks = tasksOf(visit).current();
    const models = [...snapshot.matrix.models.values()].map(({ model }) => model);
    const modules = may(caller, "operate") && !visit.wantsFragment ? await modulesOf(visit, found.calls) : [];
    const dateType = (moment?: string) => (moment?.includes("T") ? "text" : "date");
    return {
      title: "Calls",
      lead: "Newest first. Open one to see its prompt and its answer.",
      script: cursor ? undefined : "live-calls",
      actions: (
        <>
          <span id="live-status" class="live" role="status" />
          <button id="live-toggle" class="button" type="button" hidden>
            Pause
          </button>
          {(["csv", "jsonl"] as const).map((format) => (
            <a class="button" href={link("/calls/export", { ...filters, format })}>
              Export {format.toUpperCase()}
            </a>
          ))}
        </>
      ),
      fragment: list,
      body: (
        <>
          <Filters action={link("/calls")} isInUse={isFiltered}>
            <Select
              name="task_key"
              label="Task"
              blank="Any"
              value={filter.task_key}
              options={tasks.map(({ key }) => key)}
            />
            {may(caller, "operate") && (
              <Select name="module" label="Module" blank="Any" value={filter.module} options={modules} />
            )}
            <Select
              name="status"
              label="Status"
              blank="Any"
              value={filter.status}
              options={CALL_STATUSES}
              describe={statusName}
            />
            <Select name="model" label="Model" blank="Any" value={filter.model} options={models} />
            <Input name="from" label="From" type={dateType(filter.from)} value={filter.from} />
            <Input name="to" label="To" type={dateType(filter.to)} value={filter.to} />
          </Filters>
          {list}
        </>
      ),
    };
  }),

  page({ path: "/calls/:id", access: "read_calls" }, async ({ gateway, caller, param }) => {
    const call = await readCall(gateway.store, caller, param("id"));
    if (!call) {
      throw new GatewayError(
        "NOT_FOUND",
        "There is no call with that id that your key may read. Look for it under Calls.",
      );
    }
    return {
      title: `Call to ${call.task_key}`,
      lead: <code>{call.id}</code>,
      parent: { label: "Calls", href: link("/calls") },
      body: <CallPage call={call} />,
    };
  }),
];

/** An operator who is held to some tasks learns of a caller only if it is held to them too, or has called one. */
async function modulesOf({ gateway, snapshot, caller }: Visit<Caller>, shown: readonly CallEvent[]): Promise<string[]> {
  const callers = snapshot.keyring.keys.filter(
    (key) => may(key, "call") && may(caller, "operate", { tasks: key.tasks }),
  );
  const names = [...callers.map(({ name }) => name), ...shown.map(({ module }) => module)];
  if (may(caller, "operate", { task: "*" })) return names;
  const { rows } = await reportUsage(gateway.store, caller, { group_by: "module" }, snapshot.clock);
  return [...names, ...rows.flatMap(({ key }) => key ?? [])];
}
