import type { Kysely } from "kysely";
import type { Tables } from "../../platform/store/tables.js";

/** How often a gateway reads the revoked keys from its store. */
export const REVOCATION_POLL_MS = 250;

/**
 * A revocation is kept in the store as well as made in `gateway.yaml`. It then reaches gateways that have their own
 * copy of the folder, and restoring an older file does not bring the key back.
 */
export async function recordRevocations(db: Kysely<Tables>, name: string, hashes: readonly string[]): Promise<void> {
  const revoked_at = new Date().toISOString();
  await db
    .insertInto("revoked_keys")
    .values(hashes.map((sha256) => ({ sha256, name, revoked_at })))
    .onConflict((conflict) => conflict.column("sha256").doNothing())
    .execute();
}

export async function readRevokedHashes(db: Kysely<Tables>): Promise<string[]> {
  return (await db.selectFrom("revoked_keys").select("sha256").execute()).map(({ sha256 }) => sha256);
}

const settingName = (caller: string) => `revoked_caller:${caller}`;

/** A caller's entry leaves `gateway.yaml` with its last key, so the store keeps it for the next key of that name. */
export async function rememberCaller(db: Kysely<Tables>, name: string, entry: unknown): Promise<void> {
  const value = JSON.stringify(entry);
  await db
    .insertInto("settings")
    .values({ name: settingName(name), value })
    .onConflict((conflict) => conflict.column("name").doUpdateSet({ value }))
    .execute();
}

/** The unchecked entry that this caller had when a key of its was last revoked. */
export async function rememberedCaller(db: Kysely<Tables>, name: string): Promise<unknown> {
  const row = await db.selectFrom("settings").select("value").where("name", "=", settingName(name)).executeTakeFirst();
  return row && JSON.parse(row.value);
}
