import { z } from "zod";
import { ERROR_STATUS, type ErrorCode, type GatewayError } from "../../platform/errors.js";
import type { AppContext } from "./route.js";

export const errorBodySchema = z.object({
  error: z.object({
    code: z.enum(Object.keys(ERROR_STATUS) as ErrorCode[]),
    message: z.string(),
    details: z.record(z.string(), z.unknown()),
    request_id: z.string(),
  }),
});

const OPENAI_ERROR_TYPES: Record<number, string> = {
  401: "authentication_error",
  403: "permission_error",
  429: "rate_limit_error",
};

/** Under /v1 it has the two further fields that OpenAI's clients read. */
export function errorBody(
  { code, message, details }: GatewayError,
  context: AppContext,
): z.output<typeof errorBodySchema> {
  const error = { code, message, details, request_id: context.env.requestId };
  if (!context.req.path.startsWith("/v1/")) return { error };
  const status = ERROR_STATUS[code];
  const type = OPENAI_ERROR_TYPES[status] ?? (status < 500 ? "invalid_request_error" : "server_error");
  const param = Array.isArray(details.issues) ? details.issues[0]?.path : null;
  return { error: Object.assign(error, { type, param }) };
}

export function renderError(error: GatewayError, context: AppContext): Response {
  const { retry_after_s } = error.details;
  if (typeof retry_after_s === "number") context.header("retry-after", String(retry_after_s));
  if (error.code === "UNAUTHORIZED") context.header("www-authenticate", "Bearer");
  return context.json(errorBody(error, context), ERROR_STATUS[error.code]);
}
