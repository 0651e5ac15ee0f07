import type { Kysely } from "kysely";
import type { BudgetScope } from "../../platform/config/budget-scope.js";
import type { Tables } from "../../platform/store/tables.js";
import type { RedactedPrompt } from "../redaction/redaction.js";
import type { CallEvent } from "./event.js";

/** A finished call on its way to the store. */
export interface CallRecord {
  event: CallEvent;
  prompt?: RedactedPrompt;
  /** When it began, in the configured zone. */
  localTime: string;
  /** The task key with its minor version. */
  pinnedKey: string;
  /** The budgets in which it may hold a reservation. */
  budgets: readonly BudgetScope[];
}

/** Work that must be committed with the events or not at all. It sees each record once, even if a batch is retried. */
export type CommitStep = (transaction: Kysely<Tables>, records: readonly CallRecord[]) => Promise<void>;
