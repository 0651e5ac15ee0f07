import type { Answer } from "../../../gateway/calls/event.js";
import { stringsOf } from "../../../gateway/prompts/schema-shapes.js";
import { GatewayError } from "../../../platform/errors.js";
import { formatUsd } from "../../../platform/format.js";
import { stringifyJson } from "../../../platform/json.js";
import { CallStatus } from "../calls/status.js";
import { link } from "../links.js";
import { counted, formatDuration, listOf } from "../ui/phrasing.js";
import { PromptView, redactionTags } from "../ui/prompt-view.js";
import { Badge, Notice, Tags } from "../ui/surfaces.js";
import { Table } from "../ui/table.js";
import type { TrialPreview } from "./trial.js";

/** The short status is read out as it changes. The long prompt is not. */
export function PreviewRegions({ preview }: { preview?: TrialPreview }) {
  return (
    <>
      <div id="preview-status" role="status">
        <PreviewStatus preview={preview} />
      </div>
      <div id="preview">
        {preview && "prompt" in preview && (
          <div class="stack">
            <PromptView prompt={preview.prompt} />
            {preview.findings.length > 0 && <Findings findings={preview.findings} />}
          </div>
        )}
      </div>
    </>
  );
}

const MOST_FINDINGS = 200;

function Findings({ findings }: Pick<Exclude<TrialPreview, GatewayError>, "findings">) {
  const distinct = [...new Map(findings.map((found) => [`${found.token} ${found.reason}`, found])).values()];
  return (
    <section>
      <h3>Why each was hidden</h3>
      <Table
        caption="Findings"
        rows={distinct.slice(0, MOST_FINDINGS)}
        columns={[
          { label: "Token", cell: ({ token }) => <code>{token}</code> },
          { label: "Type and score", cell: ({ type, score }) => `${type} ${score.toFixed(2)}` },
          { label: "Reason", cell: ({ reason }) => reason },
        ]}
      />
      {distinct.length > MOST_FINDINGS && <p class="muted">And {distinct.length - MOST_FINDINGS} more.</p>}
    </section>
  );
}

function PreviewStatus({ preview }: { preview?: TrialPreview }) {
  if (!preview) return <p class="muted">Fill in the input to see the prompt, with personal details hidden.</p>;
  if (preview instanceof GatewayError) {
    const missing = stringsOf(preview.details.missing);
    if (missing.length > 0) return <p class="muted">Fill in {listOf(missing)} to see the prompt.</p>;
    return <Notice tone="bad">{preview.message}</Notice>;
  }
  const tags = redactionTags(preview.redactions);
  return (
    <div class="row">
      <span class="muted">{tags.length > 0 ? "Hidden from the model:" : "No personal details were found."}</span>
      <Tags tags={tags} />
      {preview.flags.map((flag) => (
        <Badge tone="warn">Flagged: {flag}</Badge>
      ))}
    </div>
  );
}

export function AnswerRegions({ answer, whyNotRun }: { answer?: Answer | GatewayError; whyNotRun?: string }) {
  const given = answer instanceof GatewayError ? undefined : answer;
  return (
    <>
      <div id="outcome" role="status">
        {!answer && (
          <p class="muted">
            {whyNotRun ?? "Run the task to see its answer. A run is logged and charged like any call."}
          </p>
        )}
        {answer instanceof GatewayError && <Notice tone="bad">{answer.message}</Notice>}
        {given && <Outcome answer={given} />}
      </div>
      <div id="answer">
        {given && given.output !== null && <div class="text code">{stringifyJson(given.output, 2)}</div>}
        {given?.output === null && <div class="text">{given.text}</div>}
        {given?.tool_calls.map(({ name, arguments: json }) => (
          <div class="text code">{`${name}(${json})`}</div>
        ))}
      </div>
    </>
  );
}

function Outcome({ answer: { id, status, model, usage, latency_ms, cost_usd, flags } }: { answer: Answer }) {
  const figures = [
    model,
    counted(usage.input_tokens + usage.output_tokens, "token"),
    formatDuration(latency_ms),
    formatUsd(cost_usd),
  ];
  return (
    <div class="row">
      <CallStatus status={status} />
      {flags.map((flag) => (
        <Badge tone="warn">Flagged: {flag}</Badge>
      ))}
      <span class="muted">
        {status === "dry_run" ? "No provider has a key, so this is the prompt itself." : figures.join(" · ")}
      </span>
      <a href={link(`/calls/${id}`)}>Open the call</a>
    </div>
  );
}
