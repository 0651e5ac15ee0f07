import { expect } from "vitest";
import { startGateway } from "../../support/gateway.js";

export const keyed = (value, more = {}) => ({ headers: { "idempotency-key": value }, ...more });

export async function startWithWorkers(options) {
  const started = await startGateway(options);
  await started.gateway.startWorkers();
  return started;
}

export async function submit(client, call, init = {}) {
  const { status, body } = await client.post("/llm/jobs", call, init);
  expect({ status, body }).toEqual({ status: 202, body: { id: expect.any(String) } });
  return body.id;
}

/** The job, once it has completed or failed. */
export async function ended(client, id) {
  let job;
  const state = async () => {
    job = (await client.get(`/llm/jobs/${id}`)).body;
    return job.state ?? job.error.code;
  };
  await expect.poll(state, { timeout: 45_000, interval: 100 }).toMatch(/completed|failed/);
  return job;
}
