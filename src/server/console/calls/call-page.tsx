import { pinnedKeyOf } from "../../../gateway/calls/event.js";
import type { CallDetail } from "../../../gateway/calls/read-calls.js";
import { formatUsd } from "../../../platform/format.js";
import { stringifyJson } from "../../../platform/json.js";
import { link } from "../links.js";
import { formatCount, formatDuration, sentenceCase } from "../ui/phrasing.js";
import { PromptView, Redacted, redactionTags } from "../ui/prompt-view.js";
import { Card, Facts, Notice, Tags, Time } from "../ui/surfaces.js";
import { type Column, Table } from "../ui/table.js";
import { useVisit } from "../visit.js";
import { CallStatus } from "./status.js";

const ATTEMPT_COLUMNS: Column<CallDetail["attempts"][number]>[] = [
  {
    label: "Model",
    cell: ({ model, provider, kind }) => (
      <>
        {model}
        <small>
          {sentenceCase(kind)} · {provider}
        </small>
      </>
    ),
  },
  {
    label: "Outcome",
    cell: ({ outcome, error, http_status }) => (
      <>
        <CallStatus status={outcome} />
        {outcome !== "ok" && <small>{error ?? (http_status && `HTTP ${http_status}`)}</small>}
      </>
    ),
  },
  { label: "Tokens", isNumber: true, cell: ({ usage }) => formatCount(usage.input_tokens + usage.output_tokens) },
  { label: "Latency", isNumber: true, cell: ({ latency_ms }) => formatDuration(latency_ms) },
  { label: "Cost", isNumber: true, cell: ({ cost_usd }) => formatUsd(cost_usd) },
];

export function CallPage({ call }: { call: CallDetail }) {
  const { prompt, attempts, content_stored } = call;
  return (
    <>
      {call.error_code && (
        <Notice tone="bad" title={call.error_code}>
          {call.error_message}
        </Notice>
      )}
      {!content_stored && (
        <Notice tone="info" title="The prompt and the answer were not kept">
          <code>calls.store_content</code> was off in <code>config/gateway.yaml</code> when this call was made.
        </Notice>
      )}
      <div class="columns with-aside">
        <div class="stack">
          {content_stored && <Answer call={call} />}
          {attempts.length > 0 && (
            <Card title="Attempts" isFlush>
              <Table caption="Each request to a vendor, in order" rows={attempts} columns={ATTEMPT_COLUMNS} />
            </Card>
          )}
          {content_stored && (
            <Card title="Prompt" note="As it was assembled for this call, whatever the templates say now.">
              {prompt ? <PromptView prompt={prompt} /> : <p class="muted">The call stopped before it had a prompt.</p>}
            </Card>
          )}
        </div>
        <CallDetails call={call} />
      </div>
    </>
  );
}

function Answer({ call: { text, output, tool_calls } }: { call: CallDetail }) {
  const toolCalls = tool_calls.map(({ name, arguments: json }) => `${name}(${json})`);
  const shown = [output === null ? text : stringifyJson(output, 2), ...toolCalls].filter(Boolean).join("\n\n");
  if (shown === "") return <Card title="Answer" note="There was no answer." />;
  return (
    <Card title="Answer" note="The caller got it with the real values put back.">
      <div class={output === null ? "text" : "text code"}>
        <Redacted text={shown} />
      </div>
    </Card>
  );
}

function CallDetails({ call }: { call: CallDetail }) {
  const { usage, version } = call;
  const pinnedKey = pinnedKeyOf(call);
  const hasTask = version !== null && useVisit().snapshot.library.byKey.has(pinnedKey);
  const tagsOrNone = (tags: string[]) => (tags.length > 0 ? <Tags tags={tags} /> : "None");
  const tokens = (all: number, part: number, name: string) =>
    `${usage.estimated ? "About " : ""}${formatCount(all)}${part > 0 ? ` (${formatCount(part)} ${name})` : ""}`;
  const summary = {
    Status: <CallStatus status={call.status} />,
    Time: <Time iso={call.time} hasSeconds />,
    Module: <a href={link("/calls", { module: call.module })}>{call.module}</a>,
    Model: call.model,
    Cache: call.cached && "Answered from the cache",
    Latency: formatDuration(call.latency_ms),
    "Tokens in": tokens(usage.input_tokens, usage.cached_input_tokens, "cached"),
    "Tokens out": tokens(usage.output_tokens, usage.reasoning_tokens, "reasoning"),
    Cost: formatUsd(call.cost_usd),
  };
  const judgements = Object.fromEntries(
    (call.judgements ?? []).map(({ rule, on, verdict, reason }) => [
      `${rule}, ${on}`,
      reason ? `${verdict}: ${reason}` : verdict,
    ]),
  );
  const wording = {
    Version: hasTask ? <a href={link(`/tasks/${pinnedKey}`)}>Version {version}</a> : version,
    Variant: call.variant,
    Config: call.config,
    Styles: call.style_tokens.length > 0 && <Tags tags={call.style_tokens} />,
    Release: call.release,
    Snapshot: <code>{call.snapshot}</code>,
    "Template hash": call.template_hash && <code class="hash">{call.template_hash}</code>,
    "Render hash": call.render_hash && <code class="hash">{call.render_hash}</code>,
  };
  return (
    <div class="stack">
      <Card title="Summary">
        <Facts facts={summary} />
      </Card>
      <Card title="Safeguards">
        <Facts
          facts={{
            Redactions: tagsOrNone(redactionTags(call.redactions)),
            Flags: tagsOrNone(call.flags),
            ...judgements,
          }}
        />
      </Card>
      <Card title="Wording">
        <Facts facts={wording} />
      </Card>
    </div>
  );
}
