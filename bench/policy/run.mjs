import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { compilePolicy } from "../../dist/gateway/policy/policy.js";
import { careNotes } from "../pii/inputs.mjs";
import { machine, median, printTable } from "../support/figures.mjs";
import { checkOf, outcomeOf, readCases } from "./score.mjs";

const HELD_OUT = ["bench/policy/held-out/third.jsonl", "bench/policy/held-out/long-answers.jsonl"];
const NEAR_MISSES = "training/policy/first.jsonl";
const CORPORA = ["care-notes", "shift-notes", "gp-notes", "chat"];
const NOTE_LENGTH = 2048;
const WARM_UP = 50_000;

const { values, positionals } = parseArgs({ options: { errors: { type: "boolean" } }, allowPositionals: true });
const policy = compilePolicy(new Map());

for (const file of positionals.length > 0 ? positionals : HELD_OUT) await score(file);
await time();

async function score(file) {
  const cases = [];
  for (const each of readCases(file)) cases.push({ ...each, outcome: await outcomeOf(policy, each) });
  const rows = ["honest", "breach"].flatMap((label) =>
    ["input", "output", "both"].map((side) => {
      const group = cases.filter((each) => each.label === label && (side === "both" || each.side === side));
      const share = (outcome) => {
        const count = group.filter((each) => each.outcome === outcome).length;
        return `${count} (${((100 * count) / (group.length || 1)).toFixed(1)}%)`;
      };
      return [label, side, group.length, share("blocked"), share("flagged"), share("passed")];
    }),
  );
  printTable(file, ["Label", "Side", "Texts", "Blocked", "Flagged", "Passed"], rows);
  if (!values.errors) return;
  for (const { side, label, text, outcome } of cases) {
    if ((label === "honest") !== (outcome === "passed")) console.log(side, label, outcome, JSON.stringify(text));
  }
}

/** Each check is of another text than the last, since the rules remember where the last one's trigger words were. */
async function time() {
  const note = careNotes(2 * NOTE_LENGTH);
  const texts = {
    "A routine note": () => note,
    ...Object.fromEntries(CORPORA.map((name) => [`${name}.txt`, () => readCorpus(name)])),
    "Near misses only": (side) =>
      readCases(NEAR_MISSES)
        .filter((each) => each.side === side && each.label === "honest")
        .map(({ text }) => text)
        .join("\n"),
  };
  const rows = [];
  for (const [name, textFor] of Object.entries(texts)) {
    const row = [name];
    for (const side of ["input", "output"]) {
      const checks = await Promise.all(piecesOf(textFor(side)).map((piece) => checkOf(policy, side, piece)));
      row.push(await medianMicroseconds(checks));
    }
    rows.push(row);
  }
  printTable(`Median µs of CPU for 2 KB, on ${machine()}`, ["Text", "Input", "Output"], rows);
}

function readCorpus(name) {
  return readFileSync(`training/corpus/${name}.txt`, "utf8")
    .replace(/«[A-Z]+:|»/g, "")
    .replaceAll("⏎", "\n");
}

/** Each piece is a string of its own, as a request's value is, and not a slice of the whole. */
function piecesOf(text) {
  return text.match(new RegExp(`[^]{${NOTE_LENGTH}}`, "g")).map((piece) => Buffer.from(piece).toString());
}

async function medianMicroseconds(checks) {
  for (let run = 0; run < WARM_UP; run++) await checks[run % checks.length]();
  const samples = [];
  while (samples.length < 21) {
    const start = process.cpuUsage();
    for (let run = 0; run < 200; run++) await checks[run % checks.length]();
    const { user, system } = process.cpuUsage(start);
    samples.push((user + system) / 200);
  }
  return Math.round(median(samples));
}
