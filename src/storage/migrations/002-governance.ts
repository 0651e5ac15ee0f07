import type { Kysely } from "kysely";

export async function createGovernance(_db: Kysely<unknown>): Promise<void> {}
