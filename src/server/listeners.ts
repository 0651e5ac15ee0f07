import type { Logger } from "pino";
import type { CallEvent } from "../gateway/calls/event.js";
import type { Metrics } from "../gateway/calls/metrics.js";
import type { Traces } from "../gateway/calls/traces.js";
import type { OnBudgetEvent } from "../gateway/limits/budget-alerts.js";
import type { Services } from "../gateway/pipeline/call.js";
import type { Reload } from "../gateway/snapshot/live-snapshot.js";
import { type Outbox, toReloadEvent } from "../gateway/webhooks/outbox.js";
import { auditApprovalRules } from "../governance/audit/approval-rules.js";
import { appendAudit } from "../governance/audit/audit-log.js";
import { formatProblem } from "../platform/config/problem.js";
import { GatewayError } from "../platform/errors.js";
import { describeFault, warnOfFailure } from "../platform/logger.js";
import type { Store } from "../platform/store/store.js";

interface Destinations {
  env: NodeJS.ProcessEnv;
  logger: Logger;
  metrics: Metrics;
  traces: Traces | undefined;
  store: Store;
  outbox: Outbox;
}

/** Passes finished calls, budget thresholds and reloads on to the log, metrics, traces, audit log and webhooks. */
export function createListeners({ env, logger, metrics, traces, store, outbox }: Destinations) {
  const onEvent = (event: CallEvent) => {
    metrics.countCall(event);
    const { id: request_id, module, task_key, status, error_code, model, cost_usd, latency_ms } = event;
    logger.info({ request_id, module, task_key, status, error_code, model, cost_usd, latency_ms }, "LLM_CALL");
  };

  const onCall: Services["observe"] = (event, { traceparent, snapshot }, fault) => {
    onEvent(event);
    traces?.record(event, traceparent, snapshot.matrix);
    if (fault && !(fault instanceof GatewayError))
      logger.error({ request_id: event.id, fault: describeFault(fault) }, "Call failed");
  };

  const onBudgetEvent: OnBudgetEvent = async (event, transaction) => {
    await outbox.add(transaction, [event]);
    logger.warn({ event }, `The budget of ${event.scope} has reached ${event.percent}%`);
    metrics.countBudgetAlert(event.scope, event.percent);
  };

  // Reloads are audited in turn, since each compares the approval rules with the entry before it.
  let audits = Promise.resolve();
  const onReload = (reload: Reload) => {
    metrics.countReload(reload.outcome);
    const { id, release } = reload.snapshot;
    const details = reload.outcome === "ok" ? { changed: reload.changed } : { cause: reload.failure.message };
    const action = reload.outcome === "ok" ? "reloaded" : "reload_refused";
    audits = audits
      .then(() => appendAudit(store, { action, actor: "gateway", details: { snapshot: id, release, ...details } }))
      .then(() => auditApprovalRules(store, reload.snapshot, env, "reload"))
      .catch(warnOfFailure(logger, "A reload was not audited"));
    outbox.add(store.db, [toReloadEvent(reload)]).catch(warnOfFailure(logger, "A reload was not sent to the webhooks"));
    if (reload.outcome === "failed") {
      const { message, problems } = reload.failure;
      logger.error({ problems }, `Reload refused; still serving ${id}: ${message}`);
    } else {
      logger.info(
        { snapshot: id, changed: reload.changed, directory: reload.snapshot.policy.directory?.summary },
        "Reloaded",
      );
      for (const warning of reload.snapshot.warnings) logger.warn(formatProblem(warning));
    }
  };

  return { onCall, onInterrupted: onEvent, onBudgetEvent, onReload, settled: () => audits };
}
