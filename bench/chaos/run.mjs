// Reads the options. The run uses the tests' servers and fake vendor, so the test runner runs it and cleans up after it.
import { randomInt } from "node:crypto";
import { Command, Option } from "commander";
import { startVitest } from "vitest/node";
import { wholeNumber } from "../../dist/cli/options.js";

const STORES = ["sqlite", "postgres"];
const { seed, calls, store } = new Command("npm run bench:chaos --")
  .option("--seed <number>", "chooses the calls and the faults (default: a new one)", wholeNumber(0, 2 ** 32 - 1))
  .option("--calls <number>", "how many, shared between the stores", wholeNumber(1000, 1_000_000), 100_000)
  .addOption(new Option("--store <name>", "only this one; postgres comes with Redis").choices(STORES))
  .parse()
  .opts();

const stores = store ? [store] : STORES;
await startVitest("test", [], {
  config: false,
  watch: false,
  include: ["bench/chaos/report.ts"],
  execArgv: ["--import", new URL("../../test/support/typescript-in-threads.mjs", import.meta.url).href],
  disableConsoleIntercept: true,
  // Every wait in the run has a limit of its own.
  testTimeout: 0,
  hookTimeout: 60_000,
  provide: { chaos: { seed: seed ?? randomInt(2 ** 32), calls: Math.ceil(calls / stores.length), stores } },
});
