import { AggregatorRegistry, Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { ERROR_STATUS } from "../../platform/errors.js";
import { may } from "../auth/authorize.js";
import type { Caller } from "../auth/caller.js";
import { type CallEvent, eventSchema } from "./event.js";

interface Readings {
  models(): Iterable<{ provider: string; model: string }>;
  tasks(): Iterable<{ key: string }>;
  callsInFlight(): number;
  isStoreWritable(): boolean;
  hasReloadFailed(): boolean;
}

export type Metrics = ReturnType<typeof createMetrics>;

/** Every label value comes from configuration or a fixed list, never from a request. */
export function createMetrics(readings: Readings) {
  const registry = new Registry();
  const registers = [registry];
  const counter = <Label extends string>(name: string, help: string, labelNames: Label[]) =>
    new Counter({ name: `tiergate_${name}_total`, help, labelNames, registers });
  const gauge = (name: string, help: string, read: () => number | boolean) =>
    new Gauge({
      name: `tiergate_${name}`,
      help,
      registers,
      collect() {
        this.set(Number(read()));
      },
    });

  const calls = counter("calls", "Calls by outcome.", ["module", "task", "model", "status"]);
  const outcomes = counter("call_outcomes", "Calls by outcome alone, for alerts.", ["status"]);
  const attempts = counter("attempts", "Requests to vendors.", ["provider", "model", "outcome"]);
  const tokens = counter("tokens", "Tokens used.", ["task", "model", "direction"]);
  const cost = counter("cost_usd", "Known cost in US dollars.", ["module", "task", "model"]);
  const redactions = counter("redactions", "Distinct values redacted.", ["type"]);
  const renders = counter("renders", "Prompts assembled for calls.", ["task"]);
  const rejections = counter("rejections", "Calls stopped before any vendor.", ["code"]);
  const cacheHits = counter("cache_hits", "Calls answered from the cache.", ["task"]);
  const reloads = counter("reloads", "Reloads of prompts and configuration.", ["outcome"]);
  const budgetAlerts = counter("budget_alerts", "Budgets that reached a threshold.", ["scope", "percent"]);
  const latency = new Histogram({
    name: "tiergate_call_duration_seconds",
    help: "Time from request to answer.",
    labelNames: ["task"],
    buckets: [0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 120],
    registers,
  });
  gauge("calls_in_flight", "Calls running now.", readings.callsInFlight);
  gauge("store_writable", "0 while calls are refused because the log cannot be written.", readings.isStoreWritable);
  gauge("reload_failed", "1 while the files on disk are not the ones being served.", readings.hasReloadFailed);

  const timedTasks = new Set<string>();

  /** Prometheus cannot see the increase that creates a series, so each one that an alert reads is first shown at zero. */
  function startAtZero(): void {
    for (const status of eventSchema.shape.status.options) outcomes.inc({ status }, 0);
    for (const code in ERROR_STATUS) rejections.inc({ code }, 0);
    for (const { provider, model } of readings.models()) {
      for (const outcome of eventSchema.shape.attempts.element.shape.outcome.options)
        attempts.inc({ provider, model, outcome }, 0);
    }
    for (const { key } of readings.tasks()) startTiming(key);
  }

  function startTiming(task: string): void {
    // `zero` would wipe a series that has begun.
    if (!timedTasks.has(task)) latency.zero({ task });
    timedTasks.add(task);
  }

  return {
    contentType: registry.contentType,
    /** A caller who is held to some tasks gets their series and the gauges of health, but no total over all tasks. */
    async render(caller: Caller): Promise<string> {
      startAtZero();
      if (may(caller, "operate", { task: "*" })) return registry.metrics();
      const readable = (await registry.getMetricsAsJSON()).map((metric) => {
        const isTotal = /^tiergate_.*_total$/.test(metric.name);
        const values = metric.values.filter(({ labels: { task } }) =>
          task === undefined ? !isTotal : may(caller, "operate", { task: String(task) }),
        );
        return { ...metric, values };
      });
      return AggregatorRegistry.aggregate([readable]).metrics();
    },
    collectProcessMetrics: () => collectDefaultMetrics({ register: registry, eventLoopMonitoringPrecision: 100 }),
    countReload: (outcome: "ok" | "failed") => reloads.inc({ outcome }),
    countBudgetAlert: (scope: string, percent: number) => budgetAlerts.inc({ scope, percent }),
    countCall(event: CallEvent) {
      const { module, status, usage } = event;
      const task = event.version === null && event.attempts.length === 0 ? "unknown" : event.task_key;
      const model = event.model ?? "none";
      calls.inc({ module, task, model, status });
      outcomes.inc({ status });
      if (event.render_hash) renders.inc({ task });
      if (event.cached) cacheHits.inc({ task });
      if (status === "rejected") rejections.inc({ code: event.error_code ?? "" });
      else {
        startTiming(task);
        latency.observe({ task }, event.latency_ms / 1000);
      }
      for (const { provider, model, outcome } of event.attempts) attempts.inc({ provider, model, outcome });
      if (usage.input_tokens > 0) tokens.inc({ task, model, direction: "input" }, usage.input_tokens);
      if (usage.output_tokens > 0) tokens.inc({ task, model, direction: "output" }, usage.output_tokens);
      if (event.cost_usd) cost.inc({ module, task, model }, event.cost_usd);
      for (const type in event.redactions) redactions.inc({ type }, event.redactions[type]);
    },
  };
}
