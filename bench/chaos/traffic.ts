// Makes the planned calls, and writes on each its `outcome` and any `answer`.
import { setTimeout as sleep } from "node:timers/promises";
import { bodyOf } from "./plan.js";
import { PATIENCE_MS, until } from "./until.js";

const CALLERS = 16;

/** Resolves once every item has been begun, to a promise that they have all ended. */
async function inParallel(items, action) {
  const running = new Set();
  for (const item of items) {
    if (running.size >= CALLERS) await Promise.race(running);
    const work = action(item).then(() => running.delete(work));
    running.add(work);
  }
  return { ended: Promise.all(running) };
}

export function createTraffic({ gateways }, sinks) {
  const waitingJobs = new Set();

  /** As behind a load balancer, a call goes only to a gateway that is up. */
  async function clientFor({ caller, gateway }) {
    const pick = () => gateways[gateway]?.running ?? gateways.find(({ running }) => running)?.running;
    return (pick() ?? (await until("a gateway is up", pick))).as(caller);
  }

  function settle(call, { result, error }) {
    call.outcome = result ? "answered" : error.code;
    if (result) call.answer = { id: result.id, status: result.status };
    else sinks.search("error messages", JSON.stringify(error));
  }

  const SEND = {
    async plain(client, call, init) {
      const { status, body } = await client.invoke(bodyOf(call), init);
      settle(call, status === 200 ? { result: body } : body);
    },
    async streamed(client, call, init) {
      const { refusal, last } = await client.stream(bodyOf(call), init);
      if (refusal) settle(call, refusal);
      else settle(call, last.event === "done" ? { result: last.data } : { error: last.data.error ?? last.data });
    },
    async queued(client, call, init) {
      const { status, body } = await client.post("/llm/jobs", bodyOf(call), init);
      if (status !== 202) return settle(call, body);
      Object.assign(call, { jobId: body.id, outcome: "still queued" });
      waitingJobs.add(call);
    },
  };

  async function send(call) {
    const client = await clientFor(call);
    try {
      await SEND[call.kind](client, call, { signal: AbortSignal.timeout(PATIENCE_MS) });
    } catch (error) {
      if (!["fetch failed", "terminated"].includes(error.message)) throw error;
      call.outcome = "disconnected";
    }
  }

  async function readJob(call) {
    const client = await clientFor(call);
    const { status, body } = await client.get(`/llm/jobs/${call.jobId}`, { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (status === 503 || ["queued", "running"].includes(body.state)) return;
    waitingJobs.delete(call);
    settle(call, body);
  }

  return {
    waitingJobs,
    begin: (calls) => inParallel(calls, send),
    /** Spreads the calls over this time, whether or not earlier ones are answered. */
    spread: (calls, ms) =>
      Promise.all(calls.map((call, index) => sleep((index * ms) / calls.length).then(() => send(call)))),
    readJobs: async () => (await inParallel([...waitingJobs], readJob)).ended,
  };
}
