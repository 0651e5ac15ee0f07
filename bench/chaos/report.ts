import { expect, inject, it } from "vitest";
import { machine, printTable } from "../support/figures.mjs";
import { NEEDS, runChaos } from "./chaos.js";
import { check } from "./checks.js";

const { seed, calls, stores } = inject("chaos");

function tally(items, keyOf) {
  const counts = new Map();
  for (const item of items) counts.set(keyOf(item), (counts.get(keyOf(item)) ?? 0) + 1);
  return [...counts].map(([key, count]) => `${count} ${key}`).join(", ");
}

function printEvidence({ calls, events, budgets, sinks }) {
  const outcomesBy = (field) =>
    [...new Set(calls.map((call) => call[field]))].sort().map((value) => [
      value,
      tally(
        calls.filter((call) => call[field] === value),
        ({ outcome }) => outcome,
      ),
    ]);
  printTable("Calls", ["Kind", "Outcomes"], outcomesBy("kind"));
  printTable("Calls, by the fault that they met", ["Fault", "Outcomes"], outcomesBy("fault"));
  printTable(
    "Budgets",
    ["Scope", "Limit in $", "Billed by the vendor"],
    budgets.map(({ scope, usd, billed }) => [scope, usd, billed]),
  );
  printTable(
    "Searched for planted identifiers",
    ["Sink", "MB"],
    sinks.map(({ name, length }) => [name, (length / 1e6).toFixed(1)]),
  );
  console.log(`\nEvents: ${tally(events, (event) => event.error_code ?? event.status)}`);
}

it.each(stores)(`keeps the promises on %s, with --seed ${seed}`, async (store) => {
  const missing = Object.keys(NEEDS[store]).filter((need) => !NEEDS[store][need]);
  if (missing.length > 0) throw new Error(`The run on ${store} needs ${missing.join(" and ")}.`);
  console.log(`\n${calls} calls on ${store}, with --seed ${seed}. ${machine()}\n`);
  const evidence = await runChaos({ seed, calls, store, log: console.log });
  printEvidence(evidence);
  expect(check(evidence)).toEqual({ events: [], budgets: [], leaks: [] });
});
