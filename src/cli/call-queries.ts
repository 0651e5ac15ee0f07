import type { Command } from "commander";
import type { z } from "zod";
import { createZonedClock, type ZonedClock } from "../platform/config/zoned-clock.js";
import type { Store } from "../platform/store/store.js";
import { withDirAndJson, withStore } from "./folder.js";

/** The flags whose names differ from those of the HTTP query. */
const FLAGS: Record<string, string> = { task_key: "task", group_by: "by" };

export function withFilters(command: Command): Command {
  return withDirAndJson(command)
    .option("--module <name>", "only this key's calls")
    .option("--task <key>", "only this task, such as roster.auto_rebalance.v1")
    .option("--model <name>", "only this model, by its vendor's name");
}

export function withDays(command: Command): Command {
  return command
    .option("--from <day>", "the first day, such as 2030-01-31, in the configured zone")
    .option("--to <day>", "the last day");
}

/** Reads the options with the schema of the HTTP query, so that the two accept the same. */
export function queryOf<Schema extends z.ZodObject>(command: Command, schema: Schema): z.output<Schema> {
  const flagOf = (field: string) => FLAGS[field] ?? field;
  const given = Object.keys(schema.shape).map((field) => [field, command.getOptionValue(flagOf(field))]);
  const { data, error } = schema.safeParse(Object.fromEntries(given));
  const [issue] = error?.issues ?? [];
  return data ?? command.error(`error: --${flagOf(String(issue?.path[0]))}: ${issue?.message}`);
}

/** Of the folder's files only the time zone is read, so a broken prompt does not keep anyone from the log. */
export function withCallLog(dir: string, work: (store: Store, clock: ZonedClock) => Promise<void>): Promise<void> {
  return withStore(dir, async (store) => {
    const { parseGatewayConfig, readGatewayFile } = await import("../platform/config/gateway-config.js");
    const { timezone } = parseGatewayConfig(readGatewayFile(dir));
    await work(store, createZonedClock(timezone));
  });
}
