import { setTimeout as sleep } from "node:timers/promises";
import { findProgram, OWN_POSTGRES, OWN_REDIS } from "../../test/support/private-servers.js";
import { deploy } from "./deployment.js";
import { FAULTS } from "./faults.js";
import { planRun, usdOf } from "./plan.js";
import { createSinks } from "./sinks.js";
import { createTraffic } from "./traffic.js";
import { until } from "./until.js";
import { startBillingVendor } from "./vendor.js";

const PRLIMIT = { prlimit: Boolean(findProgram("prlimit")) };
export const NEEDS = { sqlite: PRLIMIT, postgres: { ...PRLIMIT, ...OWN_POSTGRES, ...OWN_REDIS } };

const MAX_CALLS_IN_FAULT = 100;
const ROUNDS_PER_FILE_SEARCH = 10;
const EVENTS_PER_PAGE = 1000;

/**
 * Makes the calls across the faults, and gives the evidence for `check`. The longest fault outlasts the gateway's own
 * timeouts, and the wait for the last jobs outlasts a killed worker's hold on them and on their budgets.
 */
export async function runChaos({
  seed,
  calls: count,
  store,
  faults = FAULTS[store],
  holdMs = { min: 200, max: 7000 },
  jobsMs = 120_000,
  log = () => undefined,
}) {
  const hasRedis = store === "postgres";
  const kinds = hasRedis ? ["plain", "plain", "streamed", "streamed", "queued"] : ["plain", "streamed"];
  const { calls, budgets, rounds } = planRun({ seed, calls: count, kinds, faults, holdMs });
  const sinks = createSinks({ hasRedis });
  const vendor = await startBillingVendor(calls, sinks);
  const deployment = await deploy({ store, vendor, budgets, sinks });
  const traffic = createTraffic(deployment, sinks);
  await deployment.recover();

  for (const [index, round] of rounds.entries()) {
    const start = performance.now();
    const name = round.fault.name + (round.endsInKill ? ", then a kill" : "");
    await runRound({ ...round, name }, deployment, traffic);
    await traffic.readJobs();
    await deployment.searchMetrics();
    if ((index + 1) % ROUNDS_PER_FILE_SEARCH === 0) await deployment.searchFiles();
    log(`Round ${index + 1} of ${rounds.length}: ${name}, ${((performance.now() - start) / 1000).toFixed(1)} s`);
  }

  for (const end = performance.now() + jobsMs; traffic.waitingJobs.size > 0 && performance.now() < end; ) {
    await sleep(250);
    await traffic.readJobs();
  }
  if (hasRedis) await until("a webhook arrives", () => sinks.named("webhooks").wasRead);
  // Nothing may add to the call log while it is compared with the usage totals.
  await deployment.worker?.stop("SIGTERM");
  const callLog = await readCallLog(deployment.gateways[0], count);
  await deployment.searchFiles();
  await deployment.stopAndSearchStores();
  return {
    calls,
    ...callLog,
    budgets: budgets.map((budget) => ({ ...budget, billed: usdOf(vendor.billedTokens.get(budget.scope) ?? 0) })),
    sinks: sinks.all,
  };
}

/** The fault strikes calls in flight, more calls arrive while it lasts, and the rest come once all is well again. */
async function runRound({ name, fault, calls, holdMs, endsInKill, gateway: index }, deployment, traffic) {
  const third = Math.floor(calls.length / 3);
  const end = third + Math.min(third, MAX_CALLS_IN_FAULT);
  const [before, during, after] = [calls.slice(0, third), calls.slice(third, end), calls.slice(end)];
  for (const call of calls) call.fault = "none";
  const gateway = deployment.gateways[index % deployment.gateways.length];

  const first = await traffic.begin(before);
  for (const call of [...before.filter(({ outcome }) => !outcome), ...during]) call.fault = name;
  const mend = await fault.start(deployment, gateway);
  const arriving = traffic.spread(during, holdMs);
  await (fault.stalls ? sleep(holdMs) : arriving);
  if (endsInKill) await gateway.stop("SIGKILL");
  await mend?.();
  await Promise.all([deployment.recover(), first.ended, arriving]);
  await (await traffic.begin(after)).ended;
}

/** Events of interrupted calls may still be arriving, so it reads until the totals are the same before and after. */
async function readCallLog(gateway, count) {
  const counted = async () => (await gateway.get("/llm/usage")).body.total.calls;
  return until("the call log is still", async () => {
    const callLog = { events: [], countedCalls: await counted() };
    for (let cursor = ""; cursor !== null; ) {
      if (callLog.events.length > count * 100) throw new Error("The call log has no end.");
      const { body } = await gateway.get(`/llm/calls?limit=${EVENTS_PER_PAGE}&cursor=${cursor}`);
      callLog.events.push(...body.calls.map(({ id, status, error_code, text }) => ({ id, status, error_code, text })));
      cursor = body.next_cursor;
    }
    return callLog.countedCalls === (await counted()) && callLog;
  });
}
