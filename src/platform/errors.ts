export const ERROR_STATUS = {
  INVALID_REQUEST: 400,
  PROMPT_VARIABLE_MISSING: 400,
  PROMPT_VARIABLE_INVALID: 400,
  STYLE_TOKEN_UNKNOWN: 400,
  UNAUTHORIZED: 401,
  FORBIDDEN: 403,
  PROMPT_NOT_FOUND: 404,
  NOT_FOUND: 404,
  PROMPT_NOT_ACTIVE: 409,
  CONFLICT: 409,
  PAYLOAD_TOO_LARGE: 413,
  DIRECTIVE_VIOLATION: 422,
  RATE_LIMITED: 429,
  BUDGET_EXCEEDED: 429,
  PROMPT_RENDER_FAILED: 500,
  INTERNAL: 500,
  PROVIDER_ERROR: 502,
  OUTPUT_INVALID: 502,
  UNAVAILABLE: 503,
  PROVIDER_TIMEOUT: 504,
} as const;

export type ErrorCode = keyof typeof ERROR_STATUS;

/**
 * A failure that the caller is told about. Message and details are sent and logged as they are, so they name the
 * cause and the remedy and never hold a payload value or a key. `details.retry_after_s` becomes `Retry-After`.
 */
export class GatewayError extends Error {
  override readonly name = "GatewayError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Record<string, unknown> = {},
  ) {
    super(message);
  }
}

/** Anything unexpected may quote user text, so its message is not passed on. */
export function toGatewayError(error: unknown): GatewayError {
  if (error instanceof GatewayError) return error;
  return new GatewayError("INTERNAL", "The gateway failed unexpectedly. Give the request id to its operator.");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
