import { isTestOf } from "../../../governance/evals/cases.js";
import { listRuns, readRun } from "../../../governance/evals/history.js";
import { parseTest, readTests } from "../../../governance/evals/test-file.js";
import { LoadError } from "../../../platform/config/problem.js";
import { formatUsd } from "../../../platform/format.js";
import { type FolderOptions, withStore } from "../../folder.js";
import { print, printData, table } from "../../output.js";
import { findSource, readFiles, toJson } from "./files.js";
import { describeRun, LABELS, passRate } from "./report.js";

export function listTests(options: FolderOptions & { task?: string }): void {
  const { tests: all, problems } = readTests(readFiles(options.dir));
  const tests = all.filter((test) => options.task === undefined || isTestOf(test, options.task));
  const rows = tests.map(({ name, task, checks, description }) => [name, task, checks.length, description]);
  printData(options, { tests: tests.map(toJson) }, () =>
    table(["NAME", "TASK", "CHECKS", "DESCRIPTION"], rows, "There are no tests. `tiergate tests add` writes one."),
  );
  if (problems.length > 0) throw new LoadError(problems);
}

export function showTest(name: string, options: FolderOptions): void {
  const { file, text } = findSource(readFiles(options.dir), name);
  if (!options.json) print(`# ${file}\n${text.trimEnd()}`);
  const test = parseTest(file, text);
  if (options.json) printData(options, toJson(test), () => "");
}

export function showRuns(id: string | undefined, options: FolderOptions & { task?: string; limit?: number }) {
  return withStore(options.dir, async (store) => {
    if (id !== undefined) {
      const run = await readRun(store, id);
      if (!run) throw new Error(`There is no run ${id}. \`tiergate tests runs\` lists them.`);
      return printData(options, run, () => describeRun(run));
    }
    const runs = await listRuns(store, options);
    const rows = runs.map((run) => [
      run.id,
      run.time,
      run.by,
      LABELS[run.status],
      passRate(run),
      formatUsd(run.cost_usd),
    ]);
    printData(options, { runs }, () =>
      table(["ID", "TIME", "BY", "RESULT", "PASS RATE", "COST"], rows, "There are no runs yet."),
    );
  });
}
