import { sql } from "kysely";
import { z } from "zod";
import type { Gateway } from "../../gateway.js";
import { route } from "../route.js";

const PROBE_MS = 2000;

const healthSchema = z.object({
  status: z.enum(["ok", "degraded"]).describe("Degraded while the files on disk are not the ones being served."),
  snapshot: z.string(),
  release: z.string().nullable(),
  loaded_at: z.string(),
  dry_run: z.boolean(),
  reload_error: z
    .object({
      time: z.string(),
      message: z.string(),
      problems: z.array(
        z.object({ file: z.string(), line: z.number(), rule: z.string(), message: z.string(), remedy: z.string() }),
      ),
    })
    .nullable(),
});

const readinessSchema = z.object({
  ready: z.boolean().describe("False comes with status 503."),
  store: z.enum(["up", "down"]),
  redis: z.enum(["up", "down", "unused"]),
});

export const healthRoutes = [
  route(
    {
      method: "get",
      path: "/healthz",
      summary: "Liveness, and why a reload failed",
      access: "anyone",
      response: healthSchema,
    },
    ({ snapshot }, { live }) => ({
      status: live.failure() ? "degraded" : "ok",
      snapshot: snapshot.id,
      release: snapshot.release,
      loaded_at: live.loadedAt(),
      dry_run: snapshot.matrix.offline,
      reload_error: live.failure() ?? null,
    }),
  ),

  route(
    {
      method: "get",
      path: "/readyz",
      summary: "Whether the store and Redis answer",
      access: "anyone",
      response: readinessSchema,
    },
    async ({ context }, gateway) => {
      const readiness = await checkReadiness(gateway);
      return context.json(readiness, readiness.ready ? 200 : 503);
    },
  ),

  route(
    { method: "get", path: "/metrics", summary: "Prometheus metrics", access: "operate", response: "text/plain" },
    async ({ context, caller }, { metrics }) =>
      context.body(await metrics.render(caller), 200, { "content-type": metrics.contentType }),
  ),
];

export async function checkReadiness({ store, redis, callLog }: Gateway): Promise<z.output<typeof readinessSchema>> {
  const [storeState, redisState] = await Promise.all([
    callLog.isWritable() ? probe(sql`select 1`.execute(store.db)) : ("down" as const),
    redis ? probe(redis.ping()) : ("unused" as const),
  ]);
  return { ready: storeState === "up" && redisState !== "down", store: storeState, redis: redisState };
}

function probe(answer: Promise<unknown>): Promise<"up" | "down"> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, PROBE_MS, "down");
    answer
      .then(
        () => resolve("up"),
        () => resolve("down"),
      )
      .finally(() => clearTimeout(timer));
  });
}
