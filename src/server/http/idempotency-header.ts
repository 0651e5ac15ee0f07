import { z } from "zod";
import type { Call } from "../../gateway/pipeline/call.js";
import type { Pipeline } from "../../gateway/pipeline/create-pipeline.js";
import { GatewayError } from "../../platform/errors.js";
import type { AppContext } from "./route.js";

const keySchema = z.string().min(1).max(255).optional().describe("The same request with it gets the first answer.");

export const idempotencyHeaders = z.object({ "Idempotency-Key": keySchema });

export async function idempotencyKeyOf(context: AppContext, call: Call, pipeline: Pipeline) {
  const key = keySchema.safeParse(context.env.incoming.headers["idempotency-key"]);
  if (key.success) return key.data;
  const error = new GatewayError("INVALID_REQUEST", "Idempotency-Key must have 1 to 255 characters. A UUID is best.");
  throw await pipeline.reject(call, call.request.task_key, error);
}

export function markReplay(context: AppContext): void {
  context.env.outgoing.setHeader("idempotent-replayed", "true");
}
