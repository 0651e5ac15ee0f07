import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { careNotes, directory, roster, SHAPES } from "./inputs.mjs";
import { retainedMb } from "./memory.mjs";
import { readRecords, scoreRecord, summarise } from "./score.mjs";
import { cpuMs, longestPauseMs, medianCpuMs } from "./timing.mjs";

const RIVAL = "redact-pii@3.4.0";
const MB = 1_000_000;
const round = (number) => Number(number.toPrecision(3));

const files = process.argv.slice(2);
if (files.some((file) => !existsSync(file))) {
  console.error(
    "Usage: npm run bench:pii -- FILE…\nA .jsonl file has lines of {text, spans: [{type, value, start, end}]}. A .txt file marks them as «TYPE:value».",
  );
  process.exit(2);
}

const listsMb = await retainedMb(() => import("../../dist/gateway/redaction/redactor.js"));
const { compilePolicy } = await import("../../dist/gateway/policy/policy.js");
const policy = compilePolicy(new Map());
const redact = (text) => policy.redactor.begin({}).text(text);

console.log(`Node ${process.version} on ${cpus()[0]?.model}. Times are medians of CPU time.`);
console.log(`The word lists and weights take ${round(listsMb)} MB of memory.`);
if (files.length > 0) await compare(installRival());
await timeCalls();
await timeLargeInputs();

function installRival() {
  const folder = join(tmpdir(), `tiergate-bench-${RIVAL}`);
  if (!existsSync(join(folder, "node_modules", ".package-lock.json"))) {
    mkdirSync(folder, { recursive: true });
    const options = ["--prefix", folder, "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
    execFileSync("npm", ["install", ...options, RIVAL], { stdio: ["ignore", "ignore", "inherit"] });
  }
  const { SyncRedactor } = createRequire(join(folder, "index.js"))("redact-pii");
  const rival = new SyncRedactor();
  return (text) => rival.redact(text);
}

async function compare(rival) {
  for (const file of files) {
    const records = readRecords(file);
    const size = records.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
    const contenders = Object.entries({ tiergate: redact, [RIVAL]: rival });
    const whole = records.map(({ text }) => text).join("\n\n");
    const each = (run) => async () => {
      for (const { text } of records) await run(text);
    };
    const singly = await medianCpuMs(
      contenders.map(([, run]) => each(run)),
      15,
      15,
    );
    const together = await medianCpuMs(
      contenders.map(
        ([, run]) =>
          () =>
            run(whole),
      ),
      15,
      5,
    );
    const table = {};
    for (const [index, [name, run]] of contenders.entries()) {
      const scores = [];
      for (const record of records) scores.push(scoreRecord(record, await run(record.text)));
      const { recall, over, byType, recordsLosing } = summarise(scores);
      const speeds = {
        "MB/s, a call a record": size / 1000 / singly[index],
        "MB/s, as one text": size / 1000 / together[index],
      };
      for (const [row, figure] of Object.entries({
        "recall %": recall,
        ...byType,
        "over-redaction %": over,
        ...(records.some(({ medical }) => medical?.length) && {
          "records that lose a medicine": recordsLosing("MED"),
          "records that lose a dose": recordsLosing("DOSE"),
        }),
        ...speeds,
      })) {
        table[row] = { ...table[row], [name]: round(figure) };
      }
    }
    console.log(`\n${basename(file)}: ${records.length} records`);
    console.table(table);
    console.log(
      `Against ${RIVAL}: ${round(singly[1] / singly[0])}× a record, ${round(together[1] / together[0])}× as one text`,
    );
  }
  const notes = careNotes(2000);
  const repeat = (run) => async () => {
    for (let call = 0; call < 200; call++) await run(notes);
  };
  const [ours, theirs] = await medianCpuMs([repeat(redact), repeat(rival)], 9, 9);
  console.log(`\n2 KB of care notes against ${RIVAL}: ${round(theirs / ours)}×`);
}

/** Redaction and the input rules, as the gateway runs them. */
function calls(count, { redactor, checkInput }, text) {
  const segment = (origin, wording, field) => ({ tier: "situation", origin, text: wording, field });
  const segments = [segment("template", "Summarise this for the next shift:\n"), segment("value", text, "NOTES")];
  const draft = { messages: [{ role: "user", segments }], taskTools: [], requestTools: [], attachments: [] };
  const taskKey = "notes.summarise.v1.0";
  return async () => {
    for (let call = 0; call < count; call++) {
      await checkInput(await redactor.begin({ taskKey, payload: { NOTES: text } }).prompt(draft), taskKey);
    }
  };
}

async function timeCalls() {
  const config = new Map([
    ["config/policy.yaml", "pii: { directory: people.csv }"],
    ["config/people.csv", directory(100_000)],
  ]);
  let listed;
  const loadMs = await cpuMs(() => (listed = compilePolicy(config)));
  const reloadMs = await cpuMs(() => compilePolicy(config, listed));
  const table = {};
  for (const [name, text] of Object.entries({ "care notes": careNotes(2000), "JSON roster": roster(2000) })) {
    const [plain, withDirectory] = await medianCpuMs([calls(1000, policy, text), calls(1000, listed, text)], 7, 4);
    table[name] = { "µs a call": round(plain), "with 100,000 people": round(withDirectory) };
  }
  console.log("\nRedaction and input rules for a 2 KB value");
  console.table(table);
  console.log(`The directory loads in ${round(loadMs)} ms, and reloads unchanged in ${round(reloadMs)} ms`);
}

async function timeLargeInputs() {
  const table = {};
  for (const [name, make] of Object.entries(SHAPES)) {
    const texts = [MB / 5, 2 * MB, 4 * MB].map(make);
    const times = await medianCpuMs(
      texts.map((text) => () => redact(text)),
      3,
      0,
    );
    const [small, two, four] = times.map(round);
    const pause = round(await longestPauseMs(() => redact(texts[2])));
    table[name] = { "200 KB": small, "2 MB": two, "4 MB": four, "longest pause at 4 MB": pause };
  }
  console.log("\nMilliseconds by size");
  console.table(table);
}
