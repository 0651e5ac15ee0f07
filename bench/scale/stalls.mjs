// How long small calls wait while the gateway does heavy work. Name some of the cases to run only those.
import { rename, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { faker } from "@faker-js/faker";
import Zip from "adm-zip";
import { median, percentile, printTable } from "../support/figures.mjs";
import { chatBody, closedLoop, invokeTarget, openLoop } from "../support/load.mjs";
import { benchFolder, KEY, pinThisProcess, startTiergate } from "../support/processes.mjs";
import { thousandTemplates } from "../support/templates.mjs";
import { startVendor } from "../support/vendor.mjs";

const PAYLOAD_BYTES = 2 * 1024 * 1024;
const CALLS_A_SECOND = 50;

faker.seed(15);
const people = Array.from({ length: 100_000 }, (_, n) => ({
  // A row that begins with "Name" could be a header, and the directory would be refused.
  first_name: faker.person.firstName().replace(/^Name$/, "Naomi"),
  last_name: faker.person.lastName(),
  phone: `04${10_000_000 + n * 731}`,
}));
const tableOf = (some) => [Object.keys(some[0]), ...some.map(Object.values)];

function workbook(some) {
  const row = (cells) => `<row>${cells.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join("")}</row>`;
  const zip = new Zip();
  const sheet = `<worksheet><sheetData>${tableOf(some).map(row).join("")}</sheetData></worksheet>`;
  zip.addFile("xl/worksheets/sheet1.xml", Buffer.from(sheet));
  return zip.toBuffer();
}

function rosterBody(task_key) {
  const shifts = [];
  for (let bytes = 0, n = 0; bytes < PAYLOAD_BYTES; n++) {
    const [staff, client] = [people[2 * n], people[2 * n + 1]].map((one) => `${one.first_name} ${one.last_name}`);
    shifts.push({ shift: `S${n}`, start: "07:00", staff, client, phone: people[n].phone });
    bytes += JSON.stringify(shifts.at(-1)).length + 1;
  }
  return { task_key, payload: { STAFF_SHORTFALL: 2, CURRENT_ROSTER_JSON: shifts } };
}

const rosterTask = (id, text) => ({
  [`prompts/situation/${id}.v1.md`]: `---\nid: ${id}\nversion: 1.0\n---\nFind cover for {{STAFF_SHORTFALL}}.\n${text}\n`,
});
const ROSTER_TASKS = {
  ...rosterTask("roster_whole", "{{CURRENT_ROSTER_JSON}}"),
  ...rosterTask(
    "roster_lines",
    "{{#CURRENT_ROSTER_JSON}}\n{{start}}: {{staff}} with {{client}}\n{{/CURRENT_ROSTER_JSON}}",
  ),
};

/** Each case gives the files that the gateway starts with, and the heavy work, which resolves to its milliseconds. */
function backToBack(body) {
  const work = async ({ url }) =>
    median((await closedLoop(invokeTarget(url, body), { connections: 1, seconds: 8 })).latencies);
  return { files: ROSTER_TASKS, work };
}

function reload(files, changes) {
  const headers = { authorization: `Bearer ${KEY}` };
  async function reloads(url) {
    const metrics = await (await fetch(`${url}/metrics`, { headers })).text();
    if (/^tiergate_reload_failed 1/m.test(metrics)) throw new Error("The gateway refused the reload.");
    return /reloads_total\{outcome="ok"\} (\d+)/.exec(metrics)?.[1] ?? "0";
  }
  async function work({ url }, dir) {
    const before = await reloads(url);
    const start = performance.now();
    // Not `writeFiles`, which would block this process, and with it the timing of the small calls.
    for (const [file, content] of Object.entries(changes)) {
      await writeFile(join(dir, ".saving"), content);
      await rename(join(dir, ".saving"), join(dir, file));
    }
    while ((await reloads(url)) === before) await sleep(100);
    return performance.now() - start;
  }
  return { files, work };
}

const directory = (name, content) =>
  reload(
    { "config/policy.yaml": `pii: { directory: ${name} }`, [`config/${name}`]: content(people.slice(0, 3)) },
    { [`config/${name}`]: Buffer.from(content(people)) },
  );

const CASES = {
  Nothing: () => ({ files: {}, work: () => sleep(8000, 0) }),
  "1,000 templates reload": () => reload(thousandTemplates(0), { "prompts/partials/observations.md": "Changed." }),
  "100,000 people load from CSV": () => directory("people.csv", (some) => tableOf(some).join("\n")),
  "100,000 people load from JSON": () => directory("people.json", (some) => JSON.stringify(some, null, 2)),
  "100,000 people load from xlsx": () => directory("people.xlsx", workbook),
  "2 MB of prose, back to back": () => backToBack(chatBody(PAYLOAD_BYTES)),
  "2 MB rosters as JSON, back to back": () => backToBack(rosterBody("roster.whole.v1")),
  "2 MB rosters, a line a shift, back to back": () => backToBack(rosterBody("roster.lines.v1")),
};

// Each case has a gateway and folders of its own, which are cleaned up on exit.
process.setMaxListeners(0);
pinThisProcess();
const vendor = await startVendor();
const asked = new RegExp(process.argv.slice(2).join("|"), "i");
const rows = [];
for (const [name, prepare] of Object.entries(CASES).filter(([name]) => asked.test(name))) {
  const { files, work } = prepare();
  const dir = benchFolder(vendor, files);
  const gateway = await startTiergate(dir);
  const small = invokeTarget(gateway.url, chatBody(2048));
  await closedLoop(small, { connections: 4, calls: 2000 });

  const working = work(gateway, dir);
  const { latencies } = await openLoop(small, { perSecond: CALLS_A_SECOND, until: working });
  const waits = [median(latencies), percentile(latencies, 0.99), Math.max(...latencies)];
  rows.push([name, Math.round(await working), ...waits.map((ms) => ms.toFixed(0))]);
  await gateway.stop();
}
printTable(
  `Heavy work beside ${CALLS_A_SECOND} small calls a second`,
  ["Work", "It takes, ms", "Small calls' median, ms", "Their p99, ms", "The slowest, ms"],
  rows,
);
process.exit();
