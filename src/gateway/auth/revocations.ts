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
