#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { messageOf } from "../platform/errors.js";
import { VERSION } from "../platform/package.js";
import { printError } from "./output.js";

type Define = () => Promise<{ define(command: Command): void }>;

/** Only the command that is asked for is loaded, so that help comes at once. */
const COMMANDS: Record<string, [summary: string, load: Define]> = {
  init: ["write the starter prompts and configuration", () => import("./commands/init.js")],
  serve: ["run the gateway", () => import("./commands/serve.js")],
  keys: ["create, list, rotate and revoke callers' keys", () => import("./commands/keys.js")],
  worker: ["run queued jobs and webhooks without serving calls", () => import("./commands/worker.js")],
  prompts: ["list, write, try and switch prompts", () => import("./commands/prompts.js")],
  import: ["turn another tool's prompt into a template", () => import("./commands/import.js")],
  lint: ["check prompts and configuration", () => import("./commands/lint.js")],
  tests: ["write and run prompt tests", () => import("./commands/tests.js")],
  sync: ["propose changes to a gateway, and fetch what is approved", () => import("./commands/sync.js")],
  review: ["read, approve and reject proposals", () => import("./commands/review.js")],
  verify: ["check approvals and the lock, offline", () => import("./commands/verify.js")],
  release: ["verify, then tag the next release of the prompts", () => import("./commands/release.js")],
  "signing-key": ["make the key pair that signs approvals", () => import("./commands/signing-key.js")],
  audit: ["read and check the audit log", () => import("./commands/audit.js")],
  calls: ["read and export the call log", () => import("./commands/calls.js")],
  usage: ["total calls, tokens, cost and latency", () => import("./commands/usage.js")],
  store: ["back up the embedded store, or move it to PostgreSQL", () => import("./commands/store.js")],
  generate: ["write TypeScript types for the tasks", () => import("./commands/generate.js")],
  redact: ["redact standard input, to see what a vendor would get", () => import("./commands/redact.js")],
};

const program = new Command("tiergate")
  .description("An LLM gateway that stacks approved prompts, redacts personal data and accounts for every call.")
  .version(VERSION)
  .enablePositionalOptions()
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride();

// A reader such as `head` may leave early, which is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code === "EPIPE") process.exit();
});

try {
  const [first, second] = process.argv.slice(2);
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).description(summary);
    if (name === (first === "help" ? second : first)) (await load()).define(command);
  }
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else {
    printError(messageOf(error));
    process.exitCode = 1;
  }
}
