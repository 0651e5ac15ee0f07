import { Hono } from "hono";
import type { Gateway } from "../gateway.js";
import type { AppEnv } from "../http/route.js";

/** The pages load on the first visit, so a gateway that only serves calls never pays for them. */
export function createConsole(gateway: Gateway): Hono<AppEnv> {
  const load = async () => (await import("./site.js")).createSite(gateway);
  let site: ReturnType<typeof load> | undefined;
  return new Hono<AppEnv>().all("*", async (context) => {
    site ??= load();
    return (await site).fetch(context.req.raw, context.env);
  });
}
