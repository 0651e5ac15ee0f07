#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { messageOf } from "../errors.js";
import { VERSION } from "../package.js";
import { printError } from "./output.js";

type Define = () => Promise<{ define(command: Command): void }>;

/** Only the command that is asked for is loaded, so that help comes at once. */
const COMMANDS: Record<string, [summary: string, load: Define]> = {
  init: ["write the starter prompts and configuration", () => import("./commands/init.js")],
  serve: ["run the gateway", () => import("./commands/serve.js")],
  keys: ["create, list and revoke callers' keys", () => import("./commands/keys.js")],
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
