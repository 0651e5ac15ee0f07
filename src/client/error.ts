import type { ErrorFields } from "./types.js";

/** `code` is the gateway's, or `NETWORK_ERROR` or `BAD_RESPONSE` when no answer of the gateway's came. */
export class TiergateError extends Error {
  override readonly name = "TiergateError";
  readonly code: string;
  readonly details: Record<string, unknown>;
  readonly requestId: string | undefined;
  /** Absent when the failure did not come as an HTTP status. */
  readonly status: number | undefined;

  constructor(
    { code, message, details = {}, request_id }: ErrorFields,
    options: { status?: number; cause?: unknown } = {},
  ) {
    super(message, { cause: options.cause });
    this.code = code;
    this.details = details;
    this.requestId = request_id;
    this.status = options.status;
  }
}
