import { stringify } from "yaml";
import { LOCAL_CALLER } from "../../../src/gateway/auth/caller.js";
import { runTests } from "../../../src/governance/evals/run-tests.js";
import { parseTest } from "../../../src/governance/evals/test-file.js";
import { startGateway, task } from "../../support/gateway.js";

export const PNG = Buffer.from("89504e470d0a1a0a0000000d49484452", "hex");
export const PDF = Buffer.from("%PDF-1.4\n%%EOF\n");

export const GREETER = task("demo_greet", "Greet them.", {
  attachments: true,
  configs: { cold: { parameters: { temperature: 0 } }, warm: { parameters: { temperature: 1 } } },
  variants: { terse: { body: "Be terse.", weight: 100 } },
});

export const verdict = (passed, reasoning = "It does.", checks = []) => JSON.stringify({ passed, reasoning, checks });

export const JUDGED = { evaluator: "tests.judge.v1", variables: { CRITERIA: "It is polite." } };

export function testOf(checks, more = {}) {
  const fields = { task: "chat.general.v1", variables: { MESSAGE: "Hello" }, checks, ...more };
  return parseTest("prompts/tests/example.yaml", stringify(fields));
}

/** A gateway, and `run(tests, options)` on its live snapshot. */
export async function startRunner(options = {}) {
  const started = await startGateway(options);
  const { gateway } = started;
  const run = (tests, more = {}) =>
    runTests({ gateway, snapshot: gateway.live.current(), caller: LOCAL_CALLER, tests: [tests].flat(), ...more });
  return { ...started, run };
}
