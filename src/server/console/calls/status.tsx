import type { CallEvent } from "../../../gateway/calls/event.js";
import { sentenceCase } from "../ui/phrasing.js";
import { Badge, type Tone } from "../ui/surfaces.js";

type Status = CallEvent["status"] | CallEvent["attempts"][number]["outcome"];

const TONES: Record<Status, Tone> = {
  ok: "good",
  tool_calls: "good",
  dry_run: "info",
  needs_clarification: "info",
  truncated: "warn",
  refused: "warn",
  rejected: "warn",
  error: "bad",
  timeout: "bad",
  cancelled: "plain",
};

export function statusName(status: string): string {
  return status === "ok" ? "OK" : sentenceCase(status);
}

export function CallStatus({ status }: { status: Status }) {
  return <Badge tone={TONES[status]}>{statusName(status)}</Badge>;
}
