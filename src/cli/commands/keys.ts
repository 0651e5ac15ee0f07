import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { type Command, InvalidArgumentError } from "commander";
import type { ZodError } from "zod";
import { LOCAL_CALLER } from "../../gateway/auth/caller.js";
import { ADMIN_NAME, differingSettings } from "../../gateway/auth/keyring.js";
import {
  REVOCATION_POLL_MS,
  readRevokedHashes,
  recordRevocations,
  rememberCaller,
  rememberedCaller,
} from "../../gateway/auth/revocations.js";
import { audited } from "../../governance/audit/audit-log.js";
import {
  GATEWAY_FILE,
  isLead,
  type KeyConfig,
  keySchema,
  parseGatewayConfig,
  ROLES,
  readGatewayFile,
} from "../../platform/config/gateway-config.js";
import { messageOf } from "../../platform/errors.js";
import { sha256 } from "../../platform/sha256.js";
import { type FolderOptions, loadEnvironment, withDirAndJson, withExistingStore, withStore } from "../folder.js";
import { openKeyFile } from "../key-file.js";
import { list } from "../options.js";
import { printData, printError, table } from "../output.js";

const HASH_DIGITS_SHOWN = 8;

export function define(command: Command): void {
  const subcommand = (usage: string, summary: string) => withDirAndJson(command.command(usage).description(summary));
  subcommand("create <name>", "make a key for a new caller, or a further key for one that exists")
    .option("--role <roles>", `any of ${ROLES.join(", ")} (default: module)`, list)
    .option("--task <patterns>", 'the tasks it may use, such as "roster.*" (default: all)', list)
    .action(create);
  subcommand("list", "list the keys").action(listKeys);
  subcommand("rotate <name>", "replace a caller's keys with a new one, keeping its roles and limits").action(rotate);
  subcommand("revoke <name>", "end a caller's keys for good")
    .option("--hash <hash>", "only the key with this hash, as `keys list` shows it", parseHash)
    .action(revoke);
}

async function create(
  name: string,
  options: FolderOptions & { role?: string[]; task?: string[] },
  command: Command,
): Promise<void> {
  const { keys, governance } = readConfig(options.dir);
  const existing = findCaller(keys, name);
  const revoked = existing ? undefined : await findRevokedCaller(options.dir, name);
  const earlier = existing ?? revoked;
  const key = newKey();
  const entry = {
    name,
    sha256: sha256(key),
    roles: options.role ?? earlier?.roles ?? ["module"],
    tasks: options.task ?? earlier?.tasks,
    rate_limit: earlier?.rate_limit,
    budget: earlier?.budget,
  };
  const { data: caller, error } = keySchema.safeParse(entry);
  if (!caller) command.error(`error: ${firstIssue(error)}`);
  const changed = existing ? differingSettings(existing, caller) : [];
  if (changed.length > 0) {
    throw new Error(
      `"${name}" exists with other ${changed.join(" and ")}, and a new key keeps those of its caller. ` +
        `Leave out --role and --task, change the caller in ${GATEWAY_FILE}, or choose another name.`,
    );
  }
  const file = openKeyFile(options.dir);
  file.add(entry);
  file.save();
  showKey(options, { ...caller, key }, [
    revoked &&
      `"${name}" had a key that was revoked, and keeps what --role and --task did not change. ` +
        `To lift a limit, edit ${GATEWAY_FILE}.`,
    existing &&
      "It has the roles, tasks and limits of that caller. When the caller has moved to it, end the old one with " +
        `\`tiergate keys revoke ${name} --hash ${existing.sha256.slice(0, HASH_DIGITS_SHOWN)}\`.`,
    restartNote(caller, governance.enforce),
  ]);
}

async function listKeys(options: FolderOptions): Promise<void> {
  const listed = readConfig(options.dir).keys;
  const revoked = await withExistingStore(options.dir, ({ db }) => readRevokedHashes(db)).catch((error) => {
    printError(`warning: Some of these keys may have been revoked. ${messageOf(error)}`);
    return null;
  });
  const statusOf = (hash: string) => (revoked === null ? "unknown" : revoked?.includes(hash) ? "revoked" : "live");
  const keys = listed.map((key) => ({ ...key, status: statusOf(key.sha256) }));
  const rows = keys.map((key) => [
    key.name,
    key.roles.join(","),
    key.tasks.join(","),
    key.sha256.slice(0, HASH_DIGITS_SHOWN),
    rateOf(key),
    budgetOf(key),
    key.status,
  ]);
  printData(options, { keys }, () =>
    table(
      ["NAME", "ROLES", "TASKS", "HASH", "RATE", "BUDGET", "STATUS"],
      rows,
      "There are no keys, so the gateway is open on loopback.",
    ),
  );
}

/** Only the caller's own entries have to be valid. If no new key can be saved, the old ones still end. */
async function rotate(name: string, options: FolderOptions): Promise<void> {
  loadEnvironment(options.dir);
  const file = openKeyFile(options.dir);
  const oldHashes = file.hashesOf(name);
  if (oldHashes.length === 0) throw noSuchKey(name);
  const entries = oldHashes.map((hash) => keySchema.safeParse(file.entryOf(hash)));
  const caller = findCaller(
    entries.flatMap(({ data }) => data ?? []),
    name,
  );
  const fault = entries.find(({ error }) => error)?.error;
  const endOldKeys = () => revokeInStore(options.dir, "key_rotated", name, oldHashes);

  const key = newKey();
  try {
    if (fault || !caller) throw new Error(`The entry of "${name}" in ${GATEWAY_FILE} is invalid. ${firstIssue(fault)}`);
    file.replaceHash(caller.sha256, sha256(key));
    file.remove(oldHashes);
    file.save();
  } catch (error) {
    const outcome = await endOldKeys().then(
      () => "Gateways that use this store now refuse the old key. Put this right, and rotate again:",
      (storeError) => `The old key still works. ${messageOf(storeError)}`,
    );
    throw new Error(`No new key was made. ${outcome}\n${messageOf(error)}`);
  }
  // Shown before the store is asked, so that a failure there cannot lose the only copy.
  showKey(options, { ...caller, sha256: sha256(key), key }, [
    "It keeps the caller's roles, tasks and limits. The earlier keys no longer work.",
    restartNote(caller, file.enforcesApprovals()),
  ]);
  await endOldKeys().catch((error) => {
    throw onlyInFile(error);
  });
}

/** Nothing else in the folder has to be valid, and a failure of the file or of the store does not stop the other. */
async function revoke(name: string, options: FolderOptions & { hash?: string }): Promise<void> {
  const env = loadEnvironment(options.dir);
  const file = openKeyFile(options.dir);
  const hashes = file.hashesOf(name).filter((hash) => hash.startsWith(options.hash ?? ""));
  const [entry] = hashes.map(file.entryOf);
  if (!entry) throw noSuchKey(name, options.hash);

  const [inFile, inStore] = await Promise.allSettled([
    (async () => {
      file.remove(hashes);
      file.save();
    })(),
    revokeInStore(options.dir, "key_revoked", name, hashes, entry),
  ]);
  if (inFile.status === "rejected") {
    const outcome =
      inStore.status === "fulfilled"
        ? `Gateways that use this store now refuse the key, but it is still listed in ${GATEWAY_FILE}.`
        : `The key still works. ${messageOf(inStore.reason)}`;
    throw new Error(`${outcome}\n${messageOf(inFile.reason)}`);
  }
  if (inStore.status === "rejected") {
    const lost = `A new key for "${name}" will not get the limits of this one, which were: ${JSON.stringify(entry)}`;
    throw new Error(`${onlyInFile(inStore.reason).message}\n${lost}`);
  }

  printData(options, { revoked: name }, () => `Revoked ${options.hash ? `the key ${options.hash} of ` : ""}"${name}".`);
  if (name === ADMIN_NAME && env.TIERGATE_ADMIN_KEY) {
    printError("TIERGATE_ADMIN_KEY has the same name and still works. To end it, change it and restart the gateway.");
  } else if (file.isEmpty() && !env.TIERGATE_ADMIN_KEY) {
    printError(
      "That was the last key. A running gateway now refuses everyone. After a restart it is open on loopback.",
    );
  }
}

/** Returns once the gateways that share the store have had time to notice. */
async function revokeInStore(
  dir: string,
  action: string,
  name: string,
  hashes: string[],
  entry?: unknown,
): Promise<void> {
  await withStore(dir, (store) =>
    audited(store, async (transaction) => {
      await recordRevocations(transaction, name, hashes);
      if (entry) await rememberCaller(transaction, name, entry);
      const keys = hashes.map((hash) => hash.slice(0, HASH_DIGITS_SHOWN));
      return { action, actor: LOCAL_CALLER.name, details: { caller: name, keys } };
    }),
  );
  await sleep(2 * REVOCATION_POLL_MS);
}

function readConfig(dir: string) {
  loadEnvironment(dir);
  return parseGatewayConfig(readGatewayFile(dir));
}

/** The caller's first entry. Where its entries disagree, there is no telling which limits a new key should have. */
function findCaller(keys: readonly KeyConfig[], name: string): KeyConfig | undefined {
  const [first, ...others] = keys.filter((key) => key.name === name);
  const differing = new Set(first && others.flatMap((other) => differingSettings(first, other)));
  if (differing.size === 0) return first;
  throw new Error(
    `The keys of "${name}" differ in ${[...differing].join(" and ")}, so nothing was changed and they all still work. ` +
      `Make them agree in ${GATEWAY_FILE}, or end the wrong one with \`tiergate keys revoke ${name} --hash HASH\`.`,
  );
}

/** A store that is away does not stop a key from being made, but the warning says what may be lost. */
async function findRevokedCaller(dir: string, name: string): Promise<KeyConfig | undefined> {
  try {
    const entry = await withExistingStore(dir, ({ db }) => rememberedCaller(db, name));
    const { data, error } = keySchema.optional().safeParse(entry);
    if (error) throw new Error(`Its entry was invalid: ${JSON.stringify(entry)}`);
    return data;
  } catch (error) {
    printError(
      `warning: If "${name}" had limits before a revocation, this key does NOT keep them. ${messageOf(error)}`,
    );
    return undefined;
  }
}

function firstIssue(error: ZodError | undefined): string {
  const issue = error?.issues[0];
  return [issue?.path[0]?.toString(), issue?.message].filter(Boolean).join(": ");
}

function rateOf({ rate_limit }: KeyConfig): string | undefined {
  return rate_limit && `${rate_limit.per_minute}/minute`;
}

function budgetOf({ budget }: KeyConfig): string | undefined {
  return budget && `$${budget.usd}/${budget.per}`;
}

function newKey(): string {
  return `tg_${randomBytes(32).toString("base64url")}`;
}

function showKey(options: FolderOptions, entry: KeyConfig & { key: string }, notes: (string | undefined)[]): void {
  printData(options, entry, () => entry.key);
  if (options.json) return;
  printError(`\nThis is the key of "${entry.name}". It is shown only now: ${GATEWAY_FILE} keeps its hash.`);
  printError("Send it as `Authorization: Bearer KEY`.\n");
  printError(`  Roles:      ${entry.roles.join(", ")}`);
  printError(`  Tasks:      ${entry.tasks.includes("*") ? "all" : entry.tasks.join(", ") || "none"}`);
  printError(`  Rate limit: ${rateOf(entry) ?? "none"}`);
  printError(`  Budget:     ${budgetOf(entry) ?? "none"}\n`);
  for (const note of notes) if (note) printError(note);
}

function restartNote({ roles }: KeyConfig, isEnforced: boolean): string | undefined {
  if (!isEnforced || !roles.some(isLead)) return undefined;
  return "Approvals are enforced, so restart the gateway. Until then it refuses a lead's new key, and every reload.";
}

function noSuchKey(name: string, hash?: string): Error {
  return new Error(
    `There is no key "${name}"${hash ? ` with the hash ${hash}` : ""}. \`tiergate keys list\` shows them.`,
  );
}

function onlyInFile(storeError: unknown): Error {
  return new Error(
    `The old key is out of ${GATEWAY_FILE}, but a gateway with another copy of that file honours it until it gets this one.\n${messageOf(storeError)}`,
  );
}

function parseHash(value: string): string {
  if (/^[0-9a-f]{8,64}$/i.test(value)) return value.toLowerCase();
  throw new InvalidArgumentError("Give at least the 8 hex digits that `tiergate keys list` shows.");
}
