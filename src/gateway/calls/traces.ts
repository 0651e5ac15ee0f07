import { defaultTextMapGetter, ROOT_CONTEXT, type Span, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import { W3CTraceContextPropagator } from "@opentelemetry/core";
import { defaultResource, detectResources, envDetector, resourceFromAttributes } from "@opentelemetry/resources";
import { BasicTracerProvider, BatchSpanProcessor } from "@opentelemetry/sdk-trace-base";
import type { Matrix } from "../providers/matrix.js";
import type { CallEvent } from "./event.js";

export interface Traces {
  record(event: CallEvent, traceparent: string | undefined, matrix: Matrix): void;
  close(): Promise<void>;
}

const PROVIDER_NAMES: Record<string, string> = { openai: "openai", gemini: "gcp.gemini", openrouter: "openrouter" };

/** Spans are made from the finished event, so they can hold nothing that it does not, and none of its text. */
export async function startTraces(env: NodeJS.ProcessEnv): Promise<Traces> {
  const protocol = env.OTEL_EXPORTER_OTLP_TRACES_PROTOCOL || env.OTEL_EXPORTER_OTLP_PROTOCOL || "http/protobuf";
  if (protocol !== "http/protobuf" && protocol !== "http/json") {
    throw new Error(`The OTLP protocol "${protocol}" is not supported. Set it to http/protobuf or http/json.`);
  }
  const { OTLPTraceExporter } = await (protocol === "http/json"
    ? import("@opentelemetry/exporter-trace-otlp-http")
    : import("@opentelemetry/exporter-trace-otlp-proto"));
  const provider = new BasicTracerProvider({
    resource: defaultResource()
      .merge(resourceFromAttributes({ "service.name": "tiergate" }))
      .merge(detectResources({ detectors: [envDetector] })),
    spanProcessors: [new BatchSpanProcessor(new OTLPTraceExporter())],
  });
  const tracer = provider.getTracer("tiergate");
  const propagator = new W3CTraceContextPropagator();

  const record: Traces["record"] = (event, traceparent, matrix) => {
    const parent = propagator.extract(ROOT_CONTEXT, { traceparent }, defaultTextMapGetter);
    const attributes = {
      "tiergate.call_id": event.id,
      "tiergate.module": event.module,
      "tiergate.task_key": event.task_key,
      "tiergate.variant": event.variant ?? undefined,
      "tiergate.status": event.status,
      "tiergate.cached": event.cached,
      "tiergate.cost_usd": event.cost_usd ?? undefined,
    };
    const startTime = new Date(event.time);
    const call = tracer.startSpan(`invoke ${event.task_key}`, { kind: SpanKind.SERVER, startTime, attributes }, parent);
    for (const attempt of event.attempts) {
      const operation = attempt.kind === "embedding" ? "embeddings" : "chat";
      const type = [...matrix.models.values()].find((model) => model.provider === attempt.provider)?.providerType;
      const isAnswer = attempt === event.attempts.at(-1) && event.finish_reason !== null;
      const attributes = {
        "gen_ai.operation.name": operation,
        "gen_ai.provider.name": PROVIDER_NAMES[type ?? ""],
        "gen_ai.request.model": attempt.model,
        "gen_ai.usage.input_tokens": attempt.usage.input_tokens,
        "gen_ai.usage.output_tokens": attempt.usage.output_tokens,
        "gen_ai.response.finish_reasons": isAnswer ? [event.finish_reason] : undefined,
        "http.response.status_code": attempt.http_status ?? undefined,
      };
      const options = { kind: SpanKind.CLIENT, startTime: new Date(attempt.started_at), attributes };
      const span = tracer.startSpan(`${operation} ${attempt.model}`, options, trace.setSpan(parent, call));
      end(span, attempt.started_at, attempt.latency_ms, attempt.outcome === "ok" ? null : attempt.outcome);
    }
    end(call, event.time, event.latency_ms, event.error_code);
  };
  // An unreachable collector must not make the shutdown fail.
  return { record, close: () => provider.shutdown().catch(() => undefined) };
}

function end(span: Span, startedAt: string, latencyMs: number, errorType: string | null): void {
  if (errorType) span.setAttribute("error.type", errorType).setStatus({ code: SpanStatusCode.ERROR });
  span.end(new Date(Date.parse(startedAt) + latencyMs));
}
