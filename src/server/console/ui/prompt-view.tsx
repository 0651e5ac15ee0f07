import type { Child } from "hono/jsx";
import type { SentPrompt } from "../../../gateway/calls/stored-prompt.js";
import type { Tier } from "../../../gateway/redaction/draft-prompt.js";
import { codePointName, HIDDEN } from "../../../governance/lint/hidden-characters.js";
import { useVisit } from "../visit.js";
import { sentenceCase } from "./phrasing.js";

const TIER_NAMES: Record<string, string> = {
  system: "Tier 1 · System",
  situation: "Tier 2 · Situation",
  welfare: "Tier 3 · Welfare",
  notice: "Gateway notice",
  task: "Task message",
  history: "History",
  footer: "Footer",
} satisfies Record<Tier, string>;

const TOKEN = /(\[[A-Z][A-Z0-9_]*[a-z]*\])/;
const PLACEHOLDER = /(\{\{[^{}]*\}\})/;

export function PromptView({ prompt }: { prompt: SentPrompt }) {
  return (
    <div class="prompt">
      {prompt.map(({ role, parts, tool_calls = [] }) => (
        <div class="message">
          <h3>{sentenceCase(role)} message</h3>
          {parts.map(({ tier, text }) => (
            <TierBlock tier={tier}>{tier === "notice" ? text.trim() : <Redacted text={text.trim()} />}</TierBlock>
          ))}
          {tool_calls.map(({ name, arguments: json }) => (
            <TierBlock tier="history">
              <Redacted text={`${name}(${json})`} />
            </TierBlock>
          ))}
        </div>
      ))}
    </div>
  );
}

export function TierBlock({ tier, children }: { tier: string; children: Child }) {
  return (
    <div class={`tier tier-${tier}`}>
      <span class="tier-name">{TIER_NAMES[tier] ?? tier}</span>
      <div class="text">{children}</div>
    </div>
  );
}

/** Marks the tokens that stand in for personal details. */
export function Redacted({ text }: { text: string }) {
  const { piiTypes } = useVisit().snapshot.policy;
  const isToken = (piece: string) => TOKEN.test(piece) && piiTypes.has(piece.slice(1, -1).replace(/_\d+[a-z]*$/, ""));
  return (
    <>{text.split(TOKEN).map((piece) => (isToken(piece) ? <mark>{piece}</mark> : <WithHiddenShown text={piece} />))}</>
  );
}

/** Marks the placeholders that a call fills. */
export function Unfilled({ text }: { text: string }) {
  return (
    <>
      {text.split(PLACEHOLDER).map((piece, index) =>
        index % 2 === 0 ? (
          <WithHiddenShown text={piece} />
        ) : (
          <code class="slot">
            <WithHiddenShown text={piece} />
          </code>
        ),
      )}
    </>
  );
}

/** Shows each invisible character by its code point, so that nothing can hide from a reviewer. */
export function WithHiddenShown({ text }: { text: string }) {
  return (
    <>
      {text
        .split(HIDDEN)
        .map((piece, index) => (index % 2 === 0 ? piece : <span class="tag">hidden {codePointName(piece)}</span>))}
    </>
  );
}

/** `PERSON × 2` for each type of detail that was hidden. */
export function redactionTags(redactions: Record<string, number>): string[] {
  return Object.entries(redactions).map(([type, count]) => `${type} × ${count}`);
}
