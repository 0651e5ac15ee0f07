import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { open, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { sql } from "kysely";
import { connectSqlite } from "./sqlite.js";
import { storeCauseOf } from "./store-unavailable.js";

/**
 * Writes the embedded store at `path`, as it is at one moment, to a new file, and gives that file's size in bytes. It
 * takes no write lock, and does not migrate the store, so that the release which wrote the store can open the copy.
 */
export async function backUpStore(path: string, file: string): Promise<number> {
  if (existsSync(file)) throw new Error(`${file} already exists, and a backup replaces nothing. Name a new file.`);
  if (!existsSync(dirname(file))) throw new Error(`There is no folder ${dirname(file)} to put the backup in.`);
  // The copy gets its name only when it is whole and on the disk.
  const partial = `${file}.${randomUUID().slice(0, 8)}.partial`;
  const db = connectSqlite(path, { isBlocking: true });
  try {
    // It holds memory snippets as they were written, so only its owner may read it.
    await (await open(partial, "wx", 0o600)).close();
    await sql`vacuum into ${partial}`.execute(db);
    const copy = await open(partial, "r+");
    const [{ size }] = await Promise.all([copy.stat(), copy.sync()]).finally(() => copy.close());
    await rename(partial, file);
    return size;
  } catch (error) {
    await rm(partial, { force: true });
    throw new Error(`No backup was written to ${file}: ${storeCauseOf(error)}`, { cause: error });
  } finally {
    await db.destroy();
  }
}
