import { GatewayError, messageOf } from "../errors.js";

/** What either driver throws when the store, and not the query, is at fault. Every route answers it with 503. */
export class StoreUnavailable extends GatewayError {
  constructor(override readonly cause: unknown) {
    // The driver's message may name hosts and users, so callers get only its code.
    const code = (cause as NodeJS.ErrnoException).code || "no answer";
    super("UNAVAILABLE", `The store is not available (${code}). Try again shortly.`, {
      retry_after_s: 1,
      retryable: true,
    });
  }
}

/** The driver's own message, for the operator. */
export function storeCauseOf(error: unknown): string {
  const cause = error instanceof StoreUnavailable ? error.cause : error;
  return messageOf(cause) || (cause as NodeJS.ErrnoException).code || "no connection";
}
