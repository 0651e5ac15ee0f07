import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { request } from "undici";
import { machine, median, printTable, spread } from "../support/figures.mjs";
import { chatBody, closedLoop, invokeTarget, prose } from "../support/load.mjs";
import { benchFolder, pinThisProcess, startServer, startTiergate } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";
import { openAiTarget } from "./contenders.mjs";

const PIECES = 200;
const GAP_MS = 10;
const STREAMS = 50;
const WARM_UP_CALLS = 2000;
const WARM_UP_ROUNDS = 2;
const ROUNDS = 7;

const frame = (choices, usage = null) =>
  `data: ${JSON.stringify({ id: "chatcmpl-bench", object: "chat.completion.chunk", created: 1, model: "gpt-4o-mini", choices, usage })}\n\n`;
const choice = (delta, finish_reason = null) => [{ index: 0, delta, logprobs: null, finish_reason }];
const WORDS = prose(2048)
  .replace("Aroha Ngata", "[PERSON_1]")
  .replace("0412 345 678", "[PHONE_1]")
  .match(/\s*[^\s_]+|_\S+/g);
const FRAMES = WORDS.slice(0, PIECES).map((content) => frame(choice({ content })));
const ENDING = `${frame(choice({}, "stop"))}${frame([], { prompt_tokens: 700, completion_tokens: PIECES })}data: [DONE]\n\n`;

let isWarmingUp = true;

async function answerInPieces(response) {
  response.writeHead(200, { "content-type": "text/event-stream" });
  if (isWarmingUp) return response.end(FRAMES.slice(0, 20).join("") + ENDING);
  for (const piece of FRAMES) {
    response.write(piece);
    await sleep(GAP_MS);
  }
  response.end(ENDING);
}

/** Milliseconds of the server's processor time for each stream, which other work on the machine hardly changes. */
async function cpuPerStream({ server, target: { url, path, headers, body }, isWhole }) {
  const before = server.cpuMs();
  const read = async (_, index) => {
    await sleep(index * 3);
    const answer = await text((await request(url + path, { method: "POST", headers, body })).body);
    if (!isWhole(answer)) throw new Error(`${url}${path} gave a broken stream: ${answer.slice(-300)}`);
  };
  await Promise.all(Array.from({ length: STREAMS }, read));
  return (server.cpuMs() - before) / STREAMS;
}

pinThisProcess();
const vendorUrl = await startVendor(answerInPieces);
const tiergate = await startTiergate(benchFolder(vendorUrl));
const pipe = await startServer((port) => [fileURLToPath(new URL("pipe.mjs", import.meta.url)), port, vendorUrl]);
const contenders = [
  {
    server: tiergate,
    target: invokeTarget(tiergate.url, { ...chatBody(2048), stream: true }),
    isWhole: (answer) => /event: done\n.*Handover for Aroha Ngata/.test(answer),
  },
  { server: pipe, target: openAiTarget(pipe.url), isWhole: (answer) => answer === FRAMES.join("") + ENDING },
];

// Code that runs once a call needs many more calls than the rounds make before V8 optimises it.
for (const { target } of contenders) await closedLoop(target, { connections: 32, calls: WARM_UP_CALLS });
isWarmingUp = false;

const figures = contenders.map(() => []);
for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
  for (const [index, contender] of contenders.entries()) {
    const cpuMs = await cpuPerStream(contender);
    if (round >= 0) figures[index].push(cpuMs);
  }
}
await tiergate.stop();

printTable(
  `${machine()}. Median (lowest–highest) of ${ROUNDS} rounds of ${STREAMS} streams at once.`,
  ["Measure", "Tiergate", "Pipe", "Tiergate ÷ Pipe"],
  [
    [
      `CPU for one streamed answer of ${PIECES} pieces, ${GAP_MS} ms apart, ms`,
      ...figures.map((values) => spread(values, 1)),
      `${(median(figures[0]) / median(figures[1])).toFixed(2)}×`,
    ],
  ],
);
process.exit();
