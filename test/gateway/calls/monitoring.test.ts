import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect, it, onTestFinished } from "vitest";
import { parse } from "yaml";
import { serve } from "../../support/cli.js";
import { chat, gatewayFolder, matrixFor, ROSTER_CALL, startGateway } from "../../support/gateway.js";
import { tempVendor } from "../../support/temp-vendor.js";

it("counts calls, and has every metric that the dashboard and the alerts use", async () => {
  const { invoke, get } = await startGateway();
  await invoke(ROSTER_CALL);
  await invoke({ task_key: "made.up.v1" });
  const { text } = await get("/metrics");
  const labels = 'task="roster.auto_rebalance.v1",model="fake-mini"';
  for (const line of [
    `tiergate_calls_total{module="local",${labels},status="ok"} 1`,
    `tiergate_cost_usd_total{module="local",${labels}} 0.00002`,
    `tiergate_tokens_total{${labels},direction="output"} 5`,
    'tiergate_call_duration_seconds_count{task="roster.auto_rebalance.v1"} 1',
    'tiergate_redactions_total{type="PERSON"} 1',
    'tiergate_renders_total{task="roster.auto_rebalance.v1"} 1',
    'tiergate_rejections_total{code="PROMPT_NOT_FOUND"} 1',
  ]) {
    expect(text).toContain(line);
  }
  expect(text).not.toContain("made.up");

  const monitoring = JSON.stringify(
    ["alerts.yaml", "grafana-dashboard.json"].map((file) => parse(readFileSync(`monitoring/${file}`, "utf8"))),
  );
  for (const [name] of monitoring.matchAll(/tiergate_[a-z_]+/g)) expect(text).toContain(name);
});

it("exports a span for a call and each attempt, in the caller's trace and with no text", async () => {
  const exports = [];
  const collector = createServer(async (request, response) => {
    exports.push(await json(request));
    response.end("{}");
  });
  await once(collector.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void collector.close());
  const vendor = await tempVendor();
  vendor.reply({ status: 500 }, "A distinctive answer");
  const env = {
    OTEL_EXPORTER_OTLP_ENDPOINT: `http://127.0.0.1:${collector.address().port}`,
    OTEL_EXPORTER_OTLP_PROTOCOL: "http/json",
  };
  const gateway = await serve(gatewayFolder({ models: matrixFor(vendor, { retry: { max_retries: 1, base_ms: 1 } }) }), {
    env,
  });
  const [traceId, parentSpanId] = ["4bf92f3577b34da6a3ce929d0e0e4736", "00f067aa0ba902b7"];
  await gateway.invoke(chat("A distinctive question from Aroha Ngata"), {
    headers: { traceparent: `00-${traceId}-${parentSpanId}-01` },
  });
  await gateway.kill("SIGTERM");

  const [failed, answered, call] = exports.flatMap(({ resourceSpans }) => resourceSpans[0].scopeSpans[0].spans);
  expect(call).toMatchObject({ name: "invoke chat.general.v1", traceId, parentSpanId });
  expect(failed).toMatchObject({ name: "chat fake-mini", parentSpanId: call.spanId, status: { code: 2 } });
  expect(Object.fromEntries(answered.attributes.map(({ key, value }) => [key, Object.values(value)[0]]))).toMatchObject(
    {
      "gen_ai.operation.name": "chat",
      "gen_ai.provider.name": "openai",
      "gen_ai.request.model": "fake-mini",
      "gen_ai.usage.output_tokens": 5,
    },
  );
  expect(JSON.stringify(exports)).not.toMatch(/distinctive|Ngata/);
});
