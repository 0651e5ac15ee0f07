import { setTimeout as sleep } from "node:timers/promises";
import { median, printTable } from "../support/figures.mjs";
import { prose } from "../support/load.mjs";
import { benchFolder, KEY, pinThisProcess, startTiergate, writeFiles } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";

const situation = (n, edition) => ({
  [`prompts/situation/bulk_task${n}.v1.md`]: `---\nid: bulk_task${n}\nversion: 1.0\nvariables:\n  NOTE: { type: string, maxLength: ${1000 + n} }\n---\nEdition ${edition}. ${prose(2048).slice(100, 900)}\n{{> observations}}\n{{NOTE}}\n`,
});
const all = (edition) => Object.assign({}, ...Array.from({ length: 1000 }, (_, n) => situation(n, edition)));

pinThisProcess();
const dir = benchFolder(await startVendor(), all(0));
const gateway = await startTiergate(dir);

async function timeUntilServed(filesFor) {
  const times = [];
  for (let round = 0; round < 5; round++) {
    const edition = `e${Math.random().toString(36).slice(2)}`;
    writeFiles(dir, filesFor(edition));
    const start = performance.now();
    const init = {
      method: "POST",
      headers: { authorization: `Bearer ${KEY}` },
      body: '{"task_key":"bulk.task999.v1","payload":{"NOTE":"x"}}',
    };
    while (!(await (await fetch(`${gateway.url}/llm/preview`, init)).text()).includes(edition)) await sleep(10);
    times.push(performance.now() - start);
    await sleep(1000);
  }
  return Math.round(median(times));
}

printTable(
  "From saving to serving, with 1,000 templates that each have a schema of their own",
  ["Change", "Median, ms"],
  [
    ["One template", await timeUntilServed((edition) => situation(999, edition))],
    [
      "A partial that all of them include",
      await timeUntilServed((edition) => ({ "prompts/partials/observations.md": edition })),
    ],
    ["All of them", await timeUntilServed(all)],
  ],
);
process.exit();
