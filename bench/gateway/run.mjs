import { machine, median, percentile, printTable, spread } from "../support/figures.mjs";
import { closedLoop, openLoop } from "../support/load.mjs";
import { KEY, pinThisProcess } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";
import { openAiTarget, startContenders } from "./contenders.mjs";

const ROUNDS = 5;
const SECONDS = 4;
const WARM_UP_SECONDS = 15;

pinThisProcess();
const vendorUrl = await startVendor();
const contenders = await startContenders(vendorUrl);
const names = Object.keys(contenders);
const direct = { target: openAiTarget(vendorUrl) };
let tiergateCalls = 0;

async function run(load, contender, options) {
  const result = await load(contender.target, options);
  if (contender === contenders.Tiergate) tiergateCalls += result.latencies.length;
  return result;
}

/** Takes the measure of each in turn, round after round. Gives each one's figures, in the order of `names`. */
async function turnAbout(measure) {
  const figures = names.map(() => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, name] of names.entries()) figures[index].push(await measure(contenders[name]));
  }
  return figures;
}

function row(label, figures, digits) {
  return [
    label,
    ...figures.map((values) => spread(values, digits)),
    `${(median(figures[0]) / median(figures[1])).toFixed(2)}×`,
  ];
}

for (const name of names) await run(closedLoop, contenders[name], { connections: 32, seconds: WARM_UP_SECONDS });

const loaded = await turnAbout(async (contender) => {
  const { perSecond } = await run(closedLoop, contender, { connections: 32, seconds: SECONDS });
  return { perSecond, residentMb: contender.residentMb() };
});
const [throughput, memory] = ["perSecond", "residentMb"].map((key) =>
  loaded.map((rounds) => rounds.map((figures) => figures[key])),
);

const alone = async (contender, seconds) =>
  median((await run(closedLoop, contender, { connections: 1, seconds })).latencies);
const added = await turnAbout(async (contender) => (await alone(contender, SECONDS / 2)) - (await alone(direct, 0.2)));

const perSecond = Math.round(median(throughput[1]) / 2);
const tail = await turnAbout(async (contender) =>
  percentile((await run(openLoop, contender, { perSecond, seconds: SECONDS })).latencies, 0.99),
);

const usage = await fetch(`${contenders.Tiergate.url}/llm/usage`, { headers: { authorization: `Bearer ${KEY}` } });
const { calls, errors } = (await usage.json()).total;
if (calls !== tiergateCalls || errors > 0)
  throw new Error(`${tiergateCalls} calls were made, but the log has ${calls}, ${errors} of them errors.`);

printTable(
  `${machine()}. Median (lowest–highest) of ${ROUNDS} rounds. All ${calls} of Tiergate's calls are in its log.`,
  ["Measure", ...names, "Tiergate ÷ Portkey"],
  [
    row("Requests a second, 32 connections", throughput, 0),
    row("Latency added at one connection, median, ms", added, 2),
    row(`p99 at ${perSecond} requests a second, ms`, tail, 1),
    row("Resident memory at 32 connections, MB", memory, 0),
  ],
);
process.exit();
