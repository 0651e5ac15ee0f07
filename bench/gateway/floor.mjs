// The least that a gateway on Hono and undici can do: parse the request, forward it, parse the answer, send it.
import { serve } from "@hono/node-server";
import { Hono } from "hono";
import { Pool } from "undici";

const [port, vendorUrl] = process.argv.slice(2);
const pool = new Pool(vendorUrl);
const app = new Hono().post("/v1/chat/completions", async (context) => {
  const body = JSON.stringify(await context.req.json());
  const answer = await pool.request({
    method: "POST",
    path: context.req.path,
    headers: { "content-type": "application/json" },
    body,
  });
  return context.json(await answer.body.json());
});
serve({ fetch: app.fetch, hostname: "127.0.0.1", port: Number(port) });
