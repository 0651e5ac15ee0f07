import { once } from "node:events";
import { type Command, Option } from "commander";
import { LOCAL_CALLER } from "../../gateway/auth/caller.js";
import type { CallEvent } from "../../gateway/calls/event.js";
import type { ExportFormat } from "../../gateway/calls/export.js";
import type { CallDetail } from "../../gateway/calls/read-calls.js";
import type { ZonedClock } from "../../platform/config/zoned-clock.js";
import { formatUsd } from "../../platform/format.js";
import { queryOf, withCallLog, withDays, withFilters } from "../call-queries.js";
import { type FolderOptions, withDirAndJson } from "../folder.js";
import { untilStopped } from "../lifetime.js";
import { wholeNumber } from "../options.js";
import { print, printData, printError, table } from "../output.js";

const HEADINGS = ["ID", "TIME", "MODULE", "TASK", "STATUS", "MODEL", "TOKENS", "COST", "MS"];

export function define(command: Command): void {
  const reading = (name: string, summary: string) =>
    withFilters(command.command(name).description(summary)).option(
      "--status <status>",
      "only this status, such as error",
    );
  withDays(reading("list", "list calls, newest first"))
    .option("--limit <n>", "how many", wholeNumber(1, 1000), 50)
    .option("--cursor <cursor>", "go on from an earlier page")
    .action(list);
  withDirAndJson(command.command("show <id>").description("show one call, with its redacted prompt")).action(show);
  reading("tail", "print calls as they are recorded, until stopped")
    .option("--limit <n>", "how many earlier calls to begin with", wholeNumber(0, 1000), 10)
    .action(tail);
  withDays(reading("export", "write calls to standard output, newest first"))
    .addOption(new Option("--format <format>", "--json means jsonl").choices(["csv", "jsonl"]).default("csv"))
    .action(exportAll);
}

async function list(options: FolderOptions, command: Command): Promise<void> {
  const { callFilterSchema, listCalls } = await import("../../gateway/calls/read-calls.js");
  const filter = queryOf(command, callFilterSchema);
  await withCallLog(options.dir, async (store, clock) => {
    const page = await listCalls(store, LOCAL_CALLER, filter, clock);
    printData(options, page, () =>
      table(
        HEADINGS,
        page.calls.map((call) => cellsOf(call, clock)),
        "No calls match.",
      ),
    );
    if (page.next_cursor && !options.json) printError(`For older calls, add --cursor ${page.next_cursor}`);
  });
}

async function show(id: string, options: FolderOptions): Promise<void> {
  const { readCall } = await import("../../gateway/calls/read-calls.js");
  await withCallLog(options.dir, async (store, clock) => {
    const call = await readCall(store, LOCAL_CALLER, id);
    if (!call) throw new Error("There is no call with that id. `tiergate calls list` shows the latest.");
    printData(options, call, () => describe(call, clock));
  });
}

async function tail(options: FolderOptions & { limit: number }, command: Command): Promise<void> {
  const stopping = new AbortController();
  void untilStopped().then(() => stopping.abort());
  const { callFilterSchema } = await import("../../gateway/calls/read-calls.js");
  const { followCalls } = await import("../../gateway/calls/follow-calls.js");
  const { toJsonLine } = await import("../../gateway/calls/export.js");
  const match = queryOf(command, callFilterSchema.omit({ limit: true }));
  await withCallLog(options.dir, async (store, clock) => {
    for await (const call of followCalls(store, LOCAL_CALLER, match, options.limit, stopping.signal)) {
      if (options.json) process.stdout.write(toJsonLine(call));
      else print(cellsOf(call, clock).join("  "));
    }
  });
}

async function exportAll(options: FolderOptions & { format: ExportFormat }, command: Command): Promise<void> {
  const { callFilterSchema } = await import("../../gateway/calls/read-calls.js");
  const { exportCalls } = await import("../../gateway/calls/export.js");
  const filter = queryOf(command, callFilterSchema);
  await withCallLog(options.dir, async (store, clock) => {
    for await (const text of exportCalls(store, LOCAL_CALLER, filter, clock, options.json ? "jsonl" : options.format)) {
      if (!process.stdout.write(text)) await once(process.stdout, "drain");
    }
  });
}

function cellsOf(call: CallEvent, clock: ZonedClock): string[] {
  const { id, time, module, task_key, status, error_code, model, usage, cost_usd, latency_ms } = call;
  const outcome = error_code ? `${status}:${error_code}` : call.cached ? `${status}:cached` : status;
  const figures = [`${usage.input_tokens}+${usage.output_tokens}`, formatUsd(cost_usd), String(latency_ms)];
  return [id, clock(Date.parse(time)), module, task_key, outcome, model ?? "-", ...figures];
}

function describe(call: CallDetail, clock: ZonedClock): string {
  const cells = cellsOf(call, clock);
  const facts = [
    ...HEADINGS.map((heading, index) => [heading, cells[index]]),
    ["VERSION", call.version && `${call.version}, variant ${call.variant ?? "-"}`],
    ["ERROR", call.error_message],
    [
      "REDACTED",
      Object.entries(call.redactions)
        .map(([type, count]) => `${count} ${type}`)
        .join(", "),
    ],
    ["FLAGS", call.flags.join(", ")],
    ...(call.judgements ?? []).map(({ rule, on, verdict, reason }) => [
      "JUDGED",
      `${rule} on ${on}: ${verdict}. ${reason ?? ""}`,
    ]),
    ...call.attempts.map((attempt) => [
      "ATTEMPT",
      `${attempt.kind} at ${attempt.provider}/${attempt.model}: ${attempt.error ?? attempt.outcome}, ${attempt.latency_ms} ms`,
    ]),
  ].flatMap(([name, value]) => (value ? `${name?.padEnd(10)}${value}` : []));
  const messages = (call.prompt ?? []).map(
    ({ role, parts }) => `--- ${role} ---\n${parts.map(({ text }) => text).join("")}`,
  );
  const toolCalls = call.tool_calls.map((toolCall) => `--- tool call ---\n${toolCall.name} ${toolCall.arguments}`);
  const answer = call.text && call.status !== "dry_run" ? [`--- answer ---\n${call.text}`] : [];
  return [facts.join("\n"), ...messages, ...answer, ...toolCalls].join("\n\n");
}
