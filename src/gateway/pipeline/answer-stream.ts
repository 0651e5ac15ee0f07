import type { Completion, OnText } from "../providers/provider.js";
import type { Call } from "./call.js";
import type { RedactedCall } from "./steps/redact.js";

/** Takes a model's text through the output rules and, if the call is a stream, restores it and sends it on. */
export interface AnswerStream {
  /** For the router. Absent unless the call is a stream. */
  onText: OnText | undefined;
  /** Forgets the text so far, so that another request can take over. False if the caller has had some of it. */
  reset(): boolean;
  /** Applies the output rules to all that they have not yet seen. Gives the ids of the flag rules that matched. */
  end(completion: Completion): string[];
  /** The end of the answer's text, which is held back from a streaming caller until the call is recorded. */
  remainingText(text: string): string;
}

export function createAnswerStream(call: Call, { assembled, redaction }: RedactedCall): AnswerStream {
  const {
    plan: { task },
    wantsJson,
  } = assembled;
  const { policy } = call.snapshot;
  let guard = policy.outputGuard(task.pinnedKey);
  const send = call.onText;
  let restorer = send && redaction.restorer();
  let seen = 0;
  let sent = 0;

  return {
    onText:
      send &&
      ((chunk) => {
        // JSON goes out whole at the end, because it is replaced if it needs repair.
        if (wantsJson) return undefined;
        seen += chunk.length;
        const text = restorer?.push(guard.push(chunk));
        if (!text) return undefined;
        sent += text.length;
        return send(text);
      }),
    reset() {
      if (sent > 0) return false;
      guard = policy.outputGuard(task.pinnedKey);
      restorer = redaction.restorer();
      seen = 0;
      return true;
    },
    end({ text, toolCalls }) {
      guard.push(text.slice(seen));
      for (const toolCall of toolCalls) guard.push(`\n${toolCall.arguments}`);
      guard.end();
      return guard.flags();
    },
    remainingText: (text) => text.slice(sent),
  };
}
