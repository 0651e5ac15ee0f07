import type { Kysely } from "kysely";

export async function createDelivery(_db: Kysely<unknown>): Promise<void> {}
