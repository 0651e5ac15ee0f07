import { join } from "node:path";
import Database from "libsql";
import { expect, it } from "vitest";
import { NEEDS, runChaos } from "../../bench/chaos/chaos.js";
import { check } from "../../bench/chaos/checks.js";
import { FAULTS, reload } from "../../bench/chaos/faults.js";
import { describeWith } from "../support/services.js";
import { read } from "../support/temp-dir.js";

const SHORT = { seed: 15, holdMs: { min: 100, max: 300 }, jobsMs: 1000 };
/** A run takes seconds. This is for a machine that is busy with other things. */
const PATIENT = { timeout: 600_000 };

const outcomesIn = ({ calls }, fault) => calls.filter((call) => call.fault === fault).map(({ outcome }) => outcome);

for (const [store, name, calls] of [
  ["sqlite", "SQLite", 300],
  ["postgres", "PostgreSQL and Redis", 440],
]) {
  describeWith(NEEDS[store], `a short chaos run on ${name}`, () => {
    it("logs every answered call once, keeps to every budget and leaks nothing", PATIENT, async () => {
      // Starting processes is most of the time, and a kill is the harder way to restart.
      const faults = FAULTS[store].filter((fault) => fault.name !== "gateway restarted");
      const evidence = await runChaos({ ...SHORT, store, calls, faults });
      expect(check(evidence)).toEqual({ events: [], budgets: [], leaks: [] });
      expect(outcomesIn(evidence, "vendor down")).toContain("PROVIDER_ERROR");
      expect(outcomesIn(evidence, "disk full")).toContain("UNAVAILABLE");
    });
  });
}

it("fails each check when the gateway is made to break its promise", PATIENT, async () => {
  const sabotage = async (deployment) => {
    const { dir } = deployment;
    await reload(deployment, {
      "config/gateway.yaml": read(dir, "config/gateway.yaml").replace(/usd: [\d.]+/g, "usd: 99"),
    });
    await reload(deployment, { "config/policy.yaml": "pii: { actions: { PHONE: allow } }" });
    const store = new Database(join(dir, "data/tiergate.db"));
    store.exec(`pragma busy_timeout = 60000;
      delete from internalmonologue where id = (select min(id) from internalmonologue where status = 'ok')`);
    store.close();
  };
  const faults = [
    { name: "none", start: () => undefined },
    { name: "sabotage", start: sabotage },
  ];
  const evidence = await runChaos({ ...SHORT, store: "sqlite", calls: 200, faults });
  const { events, budgets, leaks } = check(evidence);

  expect(events).toEqual([
    "Usage counts 200 calls for 199 events.",
    expect.stringMatching(/was answered, and has 0 events/),
  ]);
  expect(budgets).toContainEqual(expect.stringMatching(/The vendor billed .* to key:small, whose budget is/));
  for (const sink of ["vendor requests", "store tables", "store files"]) {
    expect(leaks).toContainEqual(expect.stringMatching(`An identifier reached the ${sink}: .*0491 570`));
  }

  const event = evidence.events.find(({ text }) => text?.includes("entry #"));
  const eventProblems = (events) => check({ ...evidence, events }).events.join("\n");
  expect(eventProblems([...evidence.events, { ...event, id: "another" }])).toContain("has 2 events");
  expect(eventProblems(evidence.events.map((each) => ({ ...each, status: "error" })))).toContain("but its event");
  const unread = evidence.sinks.map((sink) => ({ ...sink, leak: undefined, wasRead: false }));
  expect(check({ ...evidence, sinks: unread }).leaks).toHaveLength(unread.length);
});
