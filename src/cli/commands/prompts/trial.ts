import type { Command } from "commander";
import type { Call } from "../../../gateway/pipeline/call.js";
import { findTaskVersions, servedVersion } from "../../../gateway/prompts/find-template.js";
import { formatUsd } from "../../../platform/format.js";
import type { Gateway } from "../../../server/gateway.js";
import { type FolderOptions, withDirAndJson, withGateway } from "../../folder.js";
import { readObject } from "../../input.js";
import { list } from "../../options.js";
import { printData, printError } from "../../output.js";

interface TrialOptions extends FolderOptions {
  vars?: string;
  meta?: string;
  style?: string[];
  variant?: string;
  subject?: string;
  config?: string;
}

export function defineTrialCommands(prompts: Command): void {
  withTrialOptions(prompts.command("preview <key>").description("show the redacted prompt, and call no model"))
    .option("--entrypoint <name>", "show only this named message")
    .action(preview);
  withTrialOptions(prompts.command("run <key>").description("call a task, even a draft, and print the answer")).action(
    run,
  );
}

function withTrialOptions(command: Command): Command {
  return withDirAndJson(command)
    .option("--vars <json>", "the payload: JSON, @file, or - for standard input")
    .option("--meta <json>", "the request's metadata, in the same forms")
    .option("--style <tokens>", "style tokens, such as PLAIN", list)
    .option("--variant <name>", "use this variant")
    .option("--subject <text>", "use the variant that this subject gets")
    .option("--config <name>", "use this config");
}

async function preview(key: string, options: TrialOptions & { entrypoint?: string }): Promise<void> {
  const { preview } = await withGateway(options.dir, async (gateway) =>
    gateway.pipeline.preview(await callOf(gateway, key, options), options.entrypoint),
  );
  printData(options, preview, () =>
    preview.messages.map(({ role, content }) => `--- ${role} ---\n${content}`).join("\n\n"),
  );
  if (!options.json) printError(`\n${heading(preview)}`);
}

async function run(key: string, options: TrialOptions): Promise<void> {
  const answer = await withGateway(options.dir, async (gateway) =>
    gateway.pipeline.invoke(await callOf(gateway, key, options)),
  );
  printData(options, answer, () => answer.text);
  if (options.json) return;
  const { status, model, usage, cost_usd, latency_ms } = answer;
  const outcome =
    status === "dry_run"
      ? "a dry run, because no provider has a key"
      : `${status} from ${model}, ${usage.input_tokens} tokens in and ${usage.output_tokens} out, cost ${formatUsd(cost_usd)}, ${latency_ms} ms`;
  printError(`\n${heading(answer)}: ${outcome}`);
}

function heading({ task_key, version, variant }: { task_key: string; version: string; variant: string }): string {
  return `${task_key} (version ${version}, variant ${variant})`;
}

async function callOf({ live }: Gateway, key: string, options: TrialOptions): Promise<Call> {
  const [{ LOCAL_CALLER }, { newCallId }, { invokeRequestSchema }, { parseInput }] = await Promise.all([
    import("../../../gateway/auth/caller.js"),
    import("../../../gateway/calls/event.js"),
    import("../../../gateway/pipeline/request.js"),
    import("../../../platform/parse-input.js"),
  ]);
  const snapshot = live.current();
  const request = parseInput(invokeRequestSchema, {
    task_key: servedVersion(findTaskVersions(snapshot.library, key)).pinnedKey,
    payload: await readObject("--vars", options.vars),
    metadata: await readObject("--meta", options.meta),
    style_tokens: options.style,
    variant: options.variant,
    subject: options.subject,
    config: options.config,
  });
  return { id: newCallId(), caller: LOCAL_CALLER, snapshot, request, mayUseDrafts: true, skipsCache: true };
}
