// BENCH_DATABASE_URL names an empty PostgreSQL database to measure instead of the embedded store.
import { newCallId } from "../../dist/gateway/calls/event.js";
import { addToUsageTotals } from "../../dist/gateway/calls/usage-totals.js";
import { createBatchWriter } from "../../dist/gateway/calls/write-calls.js";
import { openStore } from "../../dist/platform/store/store.js";
import { median, percentile, printTable } from "../support/figures.mjs";
import { chatBody, closedLoop, invokeTarget, openLoop, prose } from "../support/load.mjs";
import { benchFolder, KEY, pinThisProcess, startTiergate } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";

const EVENTS = 1_000_000;
const SPAN_MS = 29 * 86_400_000;
const databaseUrl = process.env.BENCH_DATABASE_URL;

pinThisProcess();
const dir = benchFolder(await startVendor(), { ".env": `DATABASE_URL=${databaseUrl ?? ""}` });
let gateway = await startTiergate(dir);
const live = () => invokeTarget(gateway.url, chatBody(2048));
async function read(path) {
  const response = await fetch(gateway.url + path, { headers: { authorization: `Bearer ${KEY}` } });
  if (!response.ok) throw new Error(`${path} answered ${response.status}`);
  return response.json();
}
await closedLoop(live(), { connections: 1, calls: 1 });
const [sample] = (await read("/llm/calls")).calls;
await gateway.stop();

const start = Date.now() - SPAN_MS;
const text = prose(400);
const spread = (n, step) => (n * step) % 1;

/** Eight modules with five tasks each, on three models, with latencies from 0.2 to 20 s. */
function recordOf(n) {
  const at = Math.round(start + (n / EVENTS) * SPAN_MS);
  const task = Math.floor(spread(n, Math.SQRT2) ** 2 * 40);
  const module = Math.floor(task / 5);
  const event = {
    ...sample,
    id: newCallId(at),
    time: new Date(at).toISOString(),
    text,
    module: `module${module}`,
    task_key: `area${module}.task${task}.v1`,
    model: module === 0 ? "small" : n % 10 === 0 ? "fallback" : "large",
    status: spread(n, Math.PI) < 0.02 ? "error" : "ok",
    latency_ms: Math.round(200 * 100 ** spread(n, Math.E)),
  };
  return { event, localTime: event.time };
}

const store = await openStore({ dir, databaseUrl, hasNoTimeout: true, isBlocking: true });
const { write } = createBatchWriter(store, [addToUsageTotals(store)]);
for (let n = 0; n < EVENTS; n += 1000) {
  await write(Array.from({ length: 1000 }, (_, offset) => recordOf(n + offset)));
  await new Promise(setImmediate);
}
await store.db.destroy();

gateway = await startTiergate(dir);
const { total } = await read("/llm/usage");
if (total.calls <= EVENTS) throw new Error(`Usage counts only ${total.calls} calls.`);
await closedLoop(live(), { connections: 8, seconds: 3 });

/** Live calls at a steady rate, while one reader repeats the request without a pause. */
async function measure(path) {
  const times = [];
  let isDone = false;
  const calling = openLoop(live(), { perSecond: 100, seconds: 4 }).finally(() => {
    isDone = true;
  });
  while (path && !isDone) {
    const began = performance.now();
    await read(path);
    times.push(performance.now() - began);
  }
  const { latencies } = await calling;
  return [path ? median(times).toFixed(0) : "", ...[0.5, 0.99].map((share) => percentile(latencies, share).toFixed(0))];
}

const rows = [];
for (const [name, path] of Object.entries({
  "No reader": undefined,
  "The newest 50 calls": "/llm/calls",
  "50 calls, half a million back": `/llm/calls?cursor=${newCallId(start + SPAN_MS / 2)}`,
  "50 errors of one module": "/llm/calls?module=module3&status=error",
  "Two common filters that never meet": "/llm/calls?module=module0&model=large",
  "1,000 calls": "/llm/calls?limit=1000",
  "A month's usage by day": "/llm/usage",
  "A month's usage by task": "/llm/usage?group_by=task",
})) {
  rows.push([name, ...(await measure(path))]);
}
const title = `A million events in ${databaseUrl ? "PostgreSQL" : "the embedded store"}, with 100 live calls a second`;
printTable(title, ["Read", "Median ms", "Live calls' p50 ms", "Live calls' p99 ms"], rows);
process.exit();
