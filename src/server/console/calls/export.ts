import { z } from "zod";
import { EXPORT_MEDIA_TYPES, exportCalls } from "../../../gateway/calls/export.js";
import { callFilterSchema } from "../../../gateway/calls/read-calls.js";
import { parseInput } from "../../../platform/parse-input.js";
import { queryParameters } from "../../http/route.js";
import { page } from "../page.js";

const querySchema = callFilterSchema.omit({ limit: true }).extend({ format: z.enum(["csv", "jsonl"]).default("csv") });

export const exportPage = page({ path: "/calls/export", access: "read_calls" }, async (visit) => {
  const { context, gateway, snapshot, caller } = visit;
  const { format, ...filter } = parseInput(querySchema, queryParameters(context));
  const chunks = exportCalls(gateway.store, caller, filter, snapshot.clock, format);
  // Read before the headers go, so that a store failure gives an error page and not an empty file.
  const first = await chunks.next();
  async function* bytes() {
    // A response's body stalls on an empty chunk.
    if (first.value) yield Buffer.from(first.value);
    for await (const chunk of chunks) if (chunk) yield Buffer.from(chunk);
  }
  return new Response(bytes(), {
    headers: {
      "content-type": EXPORT_MEDIA_TYPES[format],
      "content-disposition": `attachment; filename="calls-${snapshot.clock(Date.now()).slice(0, 10)}.${format}"`,
    },
  });
});
