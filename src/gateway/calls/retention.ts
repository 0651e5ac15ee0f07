import { setTimeout as sleep } from "node:timers/promises";
import type { Store } from "../../platform/store/store.js";
import { idPrefixAt } from "./event.js";

const ROWS_PER_DELETE = 100;
/** Whatever is left waits for the next round, so that stopping the gateway never waits long. */
const ROUND_MS = 2000;

/** Deletes a few at a time, so that live calls get their turn. Usage totals and spend are kept. */
export async function deleteOldCalls({ db }: Store, retentionDays: number): Promise<void> {
  const oldest = db
    .selectFrom("internalmonologue")
    .select("id")
    .where("id", "<", idPrefixAt(Date.now() - retentionDays * 86_400_000))
    .orderBy("id")
    .limit(ROWS_PER_DELETE);
  for (const end = Date.now() + ROUND_MS; Date.now() < end; await sleep(5)) {
    const { numDeletedRows } = await db
      .deleteFrom("internalmonologue")
      .where("id", "in", oldest)
      .executeTakeFirstOrThrow();
    if (numDeletedRows < ROWS_PER_DELETE) return;
  }
}
