import { once } from "node:events";
import { request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { printTable } from "../support/figures.mjs";
import { chatBody, invokeTarget } from "../support/load.mjs";
import { benchFolder, pinThisProcess, startTiergate } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";

const STREAMS = 2000;
const SLOW_READERS = 20;
const STALL_SECONDS = 15;
const frame = (delta, finish_reason = null) =>
  `data: ${JSON.stringify({ choices: [{ index: 0, delta, finish_reason }] })}\n\n`;
const WORDS = frame({ content: "[PERSON_1] is well. " });
// A slow reader's answer must be far more than the sockets on its way can hold, or it would test nothing.
const PAGE = frame({ content: "and so on. ".repeat(1500) });
const PAGES = 1500;

pinThisProcess();
const open = [];
const gateway = await startTiergate(
  benchFolder(
    await startVendor(
      (response) =>
        open.push(response.writeHead(200, { "content-type": "text/event-stream" })) && response.write(WORDS),
    ),
  ),
);
const idleMb = gateway.residentMb();
const { url, path, headers, body } = invokeTarget(gateway.url, { ...chatBody(2048), stream: true });

async function begin() {
  const [response] = await once(request(url + path, { method: "POST", headers, agent: false }).end(body), "response");
  return response;
}

async function endsWell(response) {
  let sawDone = false;
  let tail = "";
  for await (const chunk of response) {
    sawDone ||= (tail + chunk).includes("event: done");
    tail = chunk.subarray(-12).toString();
  }
  return sawDone;
}

let offeredBytes = 0;
async function flood(response) {
  for (let page = 0; page < PAGES; page++) {
    offeredBytes += PAGE.length;
    if (!response.write(PAGE)) await once(response, "drain");
  }
}

const slow = await Promise.all(Array.from({ length: SLOW_READERS }, begin));
const quick = (await Promise.all(Array.from({ length: STREAMS - SLOW_READERS }, begin))).map(endsWell);
const openMb = gateway.residentMb();
const floods = open.slice(0, SLOW_READERS).map(flood);
const samples = [];
for (let second = 1; second <= STALL_SECONDS; second++) {
  for (const response of open.slice(SLOW_READERS)) response.write(WORDS);
  await sleep(1000);
  if (second % 5 === 0)
    samples.push(`${gateway.residentMb()} MB, ${(offeredBytes / 2 ** 20 / SLOW_READERS).toFixed(1)} MB`);
}
const ending = `${frame({}, "stop")}data: [DONE]\n\n`;
for (const response of open.slice(SLOW_READERS)) response.end(ending);
const outcomes = await Promise.all(quick);
for (const [index, flooding] of floods.entries()) flooding.then(() => open[index].end(ending));
outcomes.push(...(await Promise.all(slow.map(endsWell))));

printTable(
  `${STREAMS} streams at once; ${SLOW_READERS} readers stall for ${STALL_SECONDS} s on answers of ${Math.round((PAGE.length * PAGES) / 2 ** 20)} MB`,
  ["Measure", "Figure"],
  [
    ["Streams that failed", outcomes.filter((ok) => !ok).length],
    ["Resident memory idle, and with all open", `${idleMb} MB, ${openMb} MB`],
    ...samples.map((sample, index) => [
      `After ${5 * (index + 1)} s: resident memory, and sent by the vendor for each stalled reader`,
      sample,
    ]),
  ],
);
process.exit();
