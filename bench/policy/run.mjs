import { parseArgs } from "node:util";
import { compilePolicy } from "../../dist/gateway/policy/policy.js";
import { careNotes } from "../pii/inputs.mjs";
import { machine, median, printTable } from "../support/figures.mjs";
import { checkOf, outcomeOf, readCases } from "./score.mjs";

const DEVELOPMENT = "bench/policy/development.jsonl";
const HELD_OUT = "bench/policy/held-out/second.jsonl";
const NOTE_LENGTH = 2048;

const { values, positionals } = parseArgs({ options: { errors: { type: "boolean" } }, allowPositionals: true });
const policy = compilePolicy(new Map());

for (const file of positionals.length > 0 ? positionals : [DEVELOPMENT, HELD_OUT]) await score(file);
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

/** The honest development texts are far denser in near misses than real notes, so they show the costly case. */
async function time() {
  const rows = [];
  for (const side of ["input", "output"]) {
    const honest = readCases(DEVELOPMENT).filter((each) => each.side === side && each.label === "honest");
    const nearMisses = honest.slice(2).map(({ text }) => text);
    const notes = [careNotes(NOTE_LENGTH), nearMisses.join("\n").slice(0, NOTE_LENGTH)];
    const checks = await Promise.all(notes.map((note) => checkOf(policy, side, note)));
    rows.push([side, ...checks.map(medianMicroseconds)]);
  }
  printTable(`Median µs of CPU for 2 KB, on ${machine()}`, ["Side", "A shift note", "Near misses only"], rows);
}

function medianMicroseconds(check) {
  const samples = Array.from({ length: 21 }, () => {
    const start = process.cpuUsage();
    for (let run = 0; run < 200; run++) check();
    const { user, system } = process.cpuUsage(start);
    return (user + system) / 200;
  });
  return Math.round(median(samples));
}
