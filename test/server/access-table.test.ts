import { expect, it } from "vitest";
import { ROLES } from "../../src/platform/config/gateway-config.js";
import { createSite } from "../../src/server/console/site.js";
import { createApp } from "../../src/server/http/app.js";
import { chat, key, startGateway, task } from "../support/gateway.js";
import { signedIn, visitor } from "./console/site.js";

// Written out by hand, and not derived from the gateway's own table, so that a change to that table shows here.
const EVERY_ROLE = ["module", "operator", "author", "tech_lead", "clinical_lead", "admin"];
const PUBLIC = [...EVERY_ROLE, "nobody"];
const CALLERS = ["module", "author", "admin"];
const CALL_READERS = ["module", "operator", "author", "admin"];
const OPERATORS = ["operator", "admin"];
const DRAFT_READERS = ["operator", "author", "tech_lead", "clinical_lead", "admin"];
const PROPOSERS = ["author", "tech_lead", "clinical_lead", "admin"];
const LEADS = ["tech_lead", "clinical_lead"];

const HI = chat("hi");
const COMPLETION = { model: HI.task_key, messages: [{ role: "user", content: "hi" }] };
const DECISION = { content_hash: "0", comment: "No." };
const EDIT = "?file=prompts/situation/chat_general.v1.md";

/**
 * A row for every route and page: who may use it, the status that they get, and the status for a key that has every
 * role but is held to other tasks. `:key` is a private task, and no `:id` exists. The last column shapes the request.
 */
// biome-ignore format: one row a line
const TABLE = {
  "POST /llm/invoke":                 [CALLERS,       200, 403, { body: HI }],
  "POST /llm/preview":                [EVERY_ROLE,    200, 403, { body: HI }],
  "POST /llm/memory":                 [CALLERS,       200, 200, { body: { scope: "house", text: "The hoist is slow." } }],
  "DELETE /llm/memory/:id":           [CALLERS,       404, 404],
  "POST /llm/jobs":                   [CALLERS,       503, 503, { body: HI }],
  "GET /llm/jobs/:id":                [CALLERS,       503, 503],
  "POST /v1/chat/completions":        [CALLERS,       200, 403, { body: COMPLETION }],
  "GET /v1/models":                   [EVERY_ROLE,    200, 200],
  "GET /v1/models/:key":              [EVERY_ROLE,    200, 403],
  "GET /llm/tasks":                   [PUBLIC,        200, 200],
  "GET /llm/tasks/:key":              [EVERY_ROLE,    200, 403],
  "GET /llm/tasks/:key/variants":     [CALL_READERS,  200, 403],
  "POST /llm/tasks/:key/disable":     [OPERATORS,     200, 403],
  "POST /llm/tasks/:key/enable":      [OPERATORS,     200, 403],
  "GET /llm/snippets":                [EVERY_ROLE,    200, 200],
  "GET /llm/calls":                   [CALL_READERS,  200, 200],
  "GET /llm/calls/:id":               [CALL_READERS,  404, 404],
  "GET /llm/usage":                   [CALL_READERS,  200, 200],
  "GET /llm/prompts":                 [DRAFT_READERS, 200, 403],
  "GET /llm/proposals":               [DRAFT_READERS, 200, 403],
  "GET /llm/proposals/:id":           [DRAFT_READERS, 404, 403],
  "POST /llm/proposals":              [PROPOSERS,     400, 403, { body: { changes: { "config/gateway.yaml": "" } } }],
  "POST /llm/proposal-preview":       [PROPOSERS,     400, 403, { body: { changes: { "config/gateway.yaml": "" } } }],
  "POST /llm/proposals/:id/approve":  [LEADS,         404, 403, { body: DECISION }],
  "POST /llm/proposals/:id/reject":   [LEADS,         404, 403, { body: DECISION }],
  "GET /metrics":                     [OPERATORS,     200, 200],
  "GET /healthz":                     [PUBLIC,        200, 200],
  "GET /readyz":                      [PUBLIC,        200, 200],
  "GET /openapi.json":                [PUBLIC,        200, 200],

  "GET /console":                     [EVERY_ROLE,    200, 200],
  "GET /console/assets/:name":        [PUBLIC,        200, 200],
  "GET /console/sign-in":             [PUBLIC,        200, 200],
  "POST /console/sign-in":            [PUBLIC,        401, 401, { body: { key: "wrong" } }],
  "GET /console/calls":               [CALL_READERS,  200, 200],
  "GET /console/calls/export":        [CALL_READERS,  200, 200],
  "GET /console/calls/:id":           [CALL_READERS,  404, 404],
  "GET /console/tasks":               [PUBLIC,        200, 200],
  "GET /console/tasks/:key":          [EVERY_ROLE,    200, 403],
  "POST /console/tasks/:key/:switch{enable|disable}": [OPERATORS, 303, 403],
  "POST /console/tasks/:key/runs":    [["author", "admin"], 303, 403],
  "GET /console/tasks/:key/runs/:id": [DRAFT_READERS, 404, 403],
  "GET /console/playground":          [EVERY_ROLE,    200, 200],
  "GET /console/playground/:key":     [EVERY_ROLE,    200, 403],
  "POST /console/playground/:key":    [EVERY_ROLE,    200, 403],
  "POST /console/playground/:key/run": [CALLERS,      200, 403],
  "GET /console/playground/edit":     [PROPOSERS,     200, 403, { query: EDIT }],
  "POST /console/playground/edit":    [PROPOSERS,     200, 403, { query: EDIT }],
  "GET /console/review":              [DRAFT_READERS, 200, 403],
  "GET /console/review/:id":          [DRAFT_READERS, 404, 403],
  "POST /console/review/:id":         [LEADS,         404, 403, { body: { ...DECISION, verdict: "rejected" } }],
  "GET /console/history":             [DRAFT_READERS, 200, 200],
  "POST /console/sign-out":           [EVERY_ROLE,    303, 303],
};

const KEYS = [...ROLES.map((role) => key(role, [role])), key("limited", ROLES, { tasks: ["roster.*"] })];

it("has a row for every route and page, and a column for every role", async () => {
  const { gateway } = await startGateway();
  const registered = [...createApp(gateway).routes, ...createSite(gateway).routes]
    .map(({ method, path }) => `${method} ${path}`)
    // Middleware, and the page that says "not found".
    .filter((route) => route !== "ALL /*" && route !== "ALL /console/*");
  expect([...new Set(registered)].sort()).toEqual(Object.keys(TABLE).sort());
  expect(EVERY_ROLE).toEqual(ROLES);
});

it.each([...ROLES, "nobody", "limited"])("answers %s as the table says", async (who) => {
  const server = await startGateway({ config: { keys: KEYS } });
  const send = await senderFor(server, who);
  const [statuses, expected] = [{}, {}];
  for (const [route, [allowed, status, limitedStatus, request]] of Object.entries(TABLE)) {
    statuses[route] = await send(route, HI.task_key, request);
    if (who === "limited") expected[route] = limitedStatus;
    else expected[route] = allowed.includes(who) ? status : who === "nobody" ? 401 : 403;
  }
  expect(statuses).toEqual(expected);
});

it("lets a key that is held to other tasks read a public task's description, and do nothing else to it", async () => {
  const files = task("help_faq", "{{MESSAGE}}", { visibility: "public" });
  const send = await senderFor(await startGateway({ config: { keys: KEYS }, files }), "limited");
  const allowed = [];
  for (const route of Object.keys(TABLE).filter((route) => route.includes(":key"))) {
    if ((await send(route, "help.faq.v1")) !== 403) allowed.push(route);
  }
  expect(allowed).toEqual(["GET /v1/models/:key", "GET /llm/tasks/:key", "GET /console/tasks/:key"]);
});

/** Sends a row's request and gives its status. A console page that leads to the sign-in form counts as 401. */
async function senderFor(server, who) {
  const api = who === "nobody" ? server : server.as(who);
  const browser = who === "nobody" ? visitor(server.url) : await signedIn(server.url, who);
  const csrf = await browser.token("/tasks");

  return async (route, taskKey, { body = {}, query = "" } = {}) => {
    const [method, pattern] = route.split(" ");
    const values = { key: taskKey, id: "0", name: "icon.svg", switch: "enable" };
    const path = pattern.replace(/:(\w+)(\{.*\})?/g, (_, name) => values[name]) + query;
    if (!path.startsWith("/console"))
      return (await api.request(method, path, method === "POST" ? body : undefined)).status;

    const page = path.slice("/console".length);
    if (method === "POST" && page === "/sign-in") return (await visitor(server.url).signIn("", body)).status;
    if (method === "POST") return (await browser.send(page, { csrf, ...body })).status;
    let reply = await browser.get(page);
    while (reply.location && !reply.location.includes("sign-in"))
      reply = await browser.get(reply.location.slice("/console".length));
    return reply.location ? 401 : reply.status;
  };
}
