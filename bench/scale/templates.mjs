import { setTimeout as sleep } from "node:timers/promises";
import { median, printTable } from "../support/figures.mjs";
import { benchFolder, KEY, pinThisProcess, startTiergate, writeFiles } from "../support/processes.mjs";
import { situation, thousandTemplates } from "../support/templates.mjs";
import { startVendor } from "../support/vendor.mjs";

pinThisProcess();
const dir = benchFolder(await startVendor(), thousandTemplates(0));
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
    ["All of them", await timeUntilServed(thousandTemplates)],
  ],
);
process.exit();
