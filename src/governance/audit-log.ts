import type { Store } from "../storage/store.js";

export async function appendAudit(
  _store: Store,
  _entry: { action: string; actor: string; details: object },
): Promise<void> {}
