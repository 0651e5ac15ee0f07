import { createMemory } from "../../dist/gateway/memory/memory.js";
import { openStore } from "../../dist/platform/store/store.js";
import { median, percentile, printTable } from "../support/figures.mjs";
import { chatBody, closedLoop, invokeTarget, openLoop, prose } from "../support/load.mjs";
import { benchFolder, pinThisProcess, startTiergate } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";

const SCOPES = { small: 100, medium: 10_000, large: 100_000 };

pinThisProcess();
const vendorUrl = await startVendor();
const dir = benchFolder(vendorUrl);
const store = await openStore({ dir, isBlocking: true });
const memory = createMemory({ store });
const sentences = prose(2048).split(". ");
for (const [scope, count] of Object.entries(SCOPES)) {
  for (let n = 0; n < count; n++) {
    await memory.remember(
      { module: "bench", scope, text: `${sentences[n % sentences.length]}. Visit ${n}.`, known: [] },
      { attempts: [] },
    );
    if (n % 1000 === 0) await new Promise(setImmediate);
  }
}
await store.db.destroy();

const [empty, full] = [await startTiergate(benchFolder(vendorUrl)), await startTiergate(dir)];
const plain = ({ url }) => invokeTarget(url, chatBody(2048));
const recall = (scope) =>
  invokeTarget(full.url, {
    task_key: "shift.note_summary.v1",
    payload: { SHIFT_NOTE: sentences[3] },
    memory: { scope },
  });
const rates = [[], []];
for (let round = 0; round < 7; round++) {
  for (const [index, gateway] of [empty, full].entries())
    rates[index].push((await closedLoop(plain(gateway), { connections: 32, seconds: 3 })).perSecond);
}
// The first two rounds warm up.
const rows = [
  [
    "Calls without memory a second: no snippets, all snippets",
    rates.map((values) => Math.round(median(values.slice(2)))).join(", "),
  ],
];
for (const [scope, count] of Object.entries(SCOPES)) {
  const { latencies } = await closedLoop(recall(scope), { connections: 1, calls: 7 });
  rows.push([`A call that recalls from a scope of ${count}, median ms`, median(latencies).toFixed(0)]);
}
const [{ latencies }] = await Promise.all([
  openLoop(plain(full), { perSecond: 100, seconds: 4 }),
  closedLoop(recall("large"), { connections: 1, seconds: 4 }),
]);
rows.push(["Other calls' p99 while the largest is searched, ms", percentile(latencies, 0.99).toFixed(0)]);
printTable("Memory snippets, with the lexical embedder and the embedded store", ["Measure", "Figure"], rows);
process.exit();
