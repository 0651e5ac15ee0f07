import { Hono } from "hono";
import { etag } from "hono/etag";
import { GatewayError } from "../../platform/errors.js";
import type { Gateway } from "../gateway.js";
import type { AppEnv } from "../http/route.js";
import { createAssets } from "./assets.js";
import { exportPage } from "./calls/export.js";
import { callPages } from "./calls/pages.js";
import { overviewPage } from "./overview/page.js";
import { page } from "./page.js";
import { editorPages } from "./playground/editor.js";
import { playgroundPages } from "./playground/pages.js";
import { historyPage } from "./review/history.js";
import { reviewPages } from "./review/pages.js";
import { createSessions } from "./sessions.js";
import { signInPages } from "./sign-in.js";
import { taskPages } from "./tasks/pages.js";
import { testRunPages } from "./tasks/test-runs.js";

const PAGES = [
  overviewPage,
  ...signInPages,
  exportPage,
  ...callPages,
  ...taskPages,
  ...testRunPages,
  ...editorPages,
  ...playgroundPages,
  ...reviewPages,
  historyPage,
  page({ method: "all", path: "*", access: "anyone" }, () => {
    throw new GatewayError("NOT_FOUND", "There is no page at this address. Check the link, or start from the menu.");
  }),
];

const SECURITY_HEADERS = new Map([
  [
    "content-security-policy",
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; " +
      "connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
  ],
  ["cross-origin-opener-policy", "same-origin"],
  ["cross-origin-resource-policy", "same-origin"],
  ["referrer-policy", "same-origin"],
  ["x-frame-options", "DENY"],
]);

export function createSite(gateway: Gateway) {
  const sessions = createSessions(gateway.store);
  const assets = createAssets();
  const site = new Hono<AppEnv>({ strict: false }).basePath("/console");

  site.use((context, next) => {
    context.env.outgoing.setHeaders(SECURITY_HEADERS);
    return next();
  });
  site.get("/assets/:name", etag(), (context) => {
    const asset = assets.get(context.req.param("name"));
    if (!asset) return context.text("There is no such file.", 404);
    return context.body(asset.bytes, 200, { "content-type": asset.type, "cache-control": "no-cache" });
  });
  const pages = new Hono<AppEnv>();
  for (const { method, path, handle } of PAGES) pages.on(method, path, (context) => handle(context, gateway, sessions));
  return site.route("/", pages);
}
