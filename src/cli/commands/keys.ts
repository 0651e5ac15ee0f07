import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { isSeq, parseDocument, YAMLSeq } from "yaml";
import { decodeText } from "../../platform/config/decode-text.js";
import { GATEWAY_FILE, keySchema, parseGatewayConfig, ROLES } from "../../platform/config/gateway-config.js";
import { encodeLike, writeWholeFile } from "../../platform/config/write-file.js";
import { sha256 } from "../../platform/sha256.js";
import { type FolderOptions, loadEnvironment, withDirAndJson } from "../folder.js";
import { list } from "../options.js";
import { printData, printError, table } from "../output.js";

export function define(command: Command): void {
  withDirAndJson(
    command.command("create <name>").description("make a key, print it once, and add its hash to the configuration"),
  )
    .option("--role <roles>", `any of ${ROLES.join(", ")} (default: module)`, list)
    .option("--task <patterns>", 'the tasks it may call, such as "roster.*" (default: all)', list)
    .action(create);
  withDirAndJson(command.command("list").description("list the keys")).action(listKeys);
  withDirAndJson(command.command("revoke <name>").description("remove every key of that name")).action(revoke);
}

function create(name: string, options: FolderOptions & { role?: string[]; task?: string[] }, command: Command): void {
  const key = `tg_${randomBytes(32).toString("base64url")}`;
  const entry = { name, sha256: sha256(key), roles: options.role ?? ["module"], tasks: options.task };
  const [issue] = keySchema.safeParse(entry).error?.issues ?? [];
  if (issue) command.error(`error: ${String(issue.path[0])}: ${issue.message}`);
  editKeys(options.dir, (keys) => keys.add(entry));
  printData(options, { ...entry, key }, () => key);
  if (options.json) return;
  printError(`\nThis is the key of "${name}". It is shown only now: ${GATEWAY_FILE} keeps its hash.`);
  printError("Send it as `Authorization: Bearer KEY`.");
}

function listKeys(options: FolderOptions): void {
  const { keys } = parseGatewayConfig(readConfig(options.dir));
  const rows = keys.map(({ name, roles, tasks, sha256 }) => [
    name,
    roles.join(","),
    tasks.join(","),
    sha256.slice(0, 8),
  ]);
  printData(options, { keys }, () =>
    table(["NAME", "ROLES", "TASKS", "HASH"], rows, "There are no keys, so the gateway is open on loopback."),
  );
}

function revoke(name: string, options: FolderOptions): void {
  const names = parseGatewayConfig(readConfig(options.dir)).keys.map((key) => key.name);
  if (!names.includes(name)) throw new Error(`There is no key "${name}". \`tiergate keys list\` shows them.`);
  editKeys(options.dir, (keys) => {
    keys.items = keys.items.filter((_, index) => names[index] !== name);
  });
  const wasLast = names.every((other) => other === name);
  const warning =
    "\nIt was the last. A running gateway will not turn open, so it honours the key until you create another or restart it.";
  printData(options, { revoked: name }, () => `Revoked "${name}".${wasLast ? warning : ""}`);
}

function readConfig(dir: string): string {
  loadEnvironment(dir);
  const path = join(dir, GATEWAY_FILE);
  return existsSync(path) ? decodeText(readFileSync(path), GATEWAY_FILE) : "";
}

/** Keeps the file's comments and order. */
function editKeys(dir: string, edit: (keys: YAMLSeq) => void): void {
  const text = readConfig(dir);
  parseGatewayConfig(text);
  const document = parseDocument(text);
  const existing = document.get("keys", true);
  const keys = isSeq(existing) ? existing : new YAMLSeq();
  keys.flow = false;
  edit(keys);
  document.set("keys", keys);
  const path = join(dir, GATEWAY_FILE);
  const edited = document.toString({ lineWidth: 0 });
  writeWholeFile(path, existsSync(path) ? encodeLike(readFileSync(path), edited) : edited);
}
