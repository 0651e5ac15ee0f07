import { setTimeout as sleep } from "node:timers/promises";
import { Pool } from "undici";
import { KEY } from "./processes.mjs";

const OPENING = "Handover for Aroha Ngata, whose sister can be reached on 0412 345 678 after lunch. ";
const SENTENCES = [
  "The morning began at 07:30 with a shower and breakfast, and she chose porridge with fruit. ",
  "Medication was given at 08:00 as charted, including 500 mg of paracetamol for a sore knee. ",
  "We took the van to the pool, where she swam for forty minutes with one worker beside her. ",
  "She was tired afterwards and rested in her room, listening to the radio until the afternoon. ",
  "The hoist in the bathroom is slow to lower, so please report it if that happens again. ",
  "At dinner she asked about the weekend and would like to visit the markets if it stays dry. ",
];

/** Care prose of this many bytes, with a name and a phone number in each 2 KB. */
export function prose(bytes) {
  const block = (OPENING + SENTENCES.join("").repeat(4)).slice(0, 2047);
  return `${block}\n`.repeat(Math.ceil(bytes / 2048)).slice(0, bytes);
}

export function invokeTarget(url, body) {
  return { url, path: "/llm/invoke", headers: { authorization: `Bearer ${KEY}` }, body: JSON.stringify(body) };
}

export const chatBody = (bytes) => ({ task_key: "chat.general.v1", payload: { MESSAGE: prose(bytes) } });

/** Gives a function that sends one request and resolves to its milliseconds. Any status but 200 ends the run. */
function connect({ url, path, headers, body }, connections) {
  const pool = new Pool(url, { connections });
  const request = {
    method: "POST",
    path,
    headers: { "content-type": "application/json", ...headers },
    body: Buffer.from(body),
  };
  const send = () =>
    new Promise((resolve, reject) => {
      const start = performance.now();
      pool.dispatch(request, {
        onRequestStart() {},
        onResponseStart: (_, status) => status === 200 || reject(new Error(`${url}${path} answered ${status}`)),
        onResponseData() {},
        onResponseEnd: () => resolve(performance.now() - start),
        onResponseError: (_, error) => reject(error),
      });
    });
  return { send, close: () => pool.close() };
}

/** Each connection sends its next request when the last is answered, for `seconds` or until `calls` are made. */
export async function closedLoop(target, { connections, seconds = 600, calls = Number.POSITIVE_INFINITY }) {
  const { send, close } = connect(target, connections);
  const latencies = [];
  const start = performance.now();
  let sent = 0;
  const work = async () => {
    while (sent++ < calls && performance.now() - start < seconds * 1000) latencies.push(await send());
  };
  await Promise.all(Array.from({ length: connections }, work));
  const perSecond = (latencies.length * 1000) / (performance.now() - start);
  await close();
  return { latencies, perSecond };
}

/**
 * Sends at a steady rate whether or not answers keep up, so that a stall shows in every request that it delays. It goes
 * on for `seconds`, or until the promise `until` resolves.
 */
export async function openLoop(target, { perSecond, seconds = 600, until }) {
  let isOver = false;
  until?.then(() => (isOver = true));
  const { send, close } = connect(target, 64);
  const pending = [];
  const start = performance.now();
  while (!isOver && pending.length < perSecond * seconds) {
    while (pending.length < ((performance.now() - start) * perSecond) / 1000) pending.push(send());
    await sleep(1);
  }
  const latencies = await Promise.all(pending);
  await close();
  return { latencies };
}
