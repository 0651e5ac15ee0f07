import type { Completion, OnText } from "../providers/provider.js";
import type { Call } from "./call.js";
import type { Prepared } from "./prepare.js";

export interface Outlet {
  /** For the router. Absent when the answer must be seen whole before any of it goes out. */
  onText: OnText | undefined;
  /** Forgets the text so far, so that another request can take over. False if the caller has had some of it. */
  takeBack(): boolean;
  /** Applies the output rules to all that they have not yet seen. Gives the ids of the flag rules that matched. */
  check(completion: Completion): string[];
  /** What a streaming caller has not yet had of the answer's text. */
  unsent(text: string): string;
}

/** The way out for a model's text: past the output rules, then with real values restored, then to the caller. */
export function createOutlet(call: Call, { task, redaction, wantsJson }: Prepared): Outlet {
  const { policy } = call.snapshot;
  let guard = policy.outputGuard(task.pinnedKey);
  // An answer that breaks its schema is replaced, which a stream could not take back.
  const send = task.output ? undefined : call.onText;
  let restorer = send && redaction.restorer(wantsJson);
  let seen = 0;
  let sent = 0;

  return {
    onText:
      send &&
      ((chunk) => {
        seen += chunk.length;
        const text = restorer?.push(guard.push(chunk));
        if (!text) return undefined;
        sent += text.length;
        return send(text);
      }),
    takeBack() {
      if (sent > 0) return false;
      guard = policy.outputGuard(task.pinnedKey);
      restorer = redaction.restorer(wantsJson);
      seen = 0;
      return true;
    },
    check({ text, toolCalls }) {
      guard.push(text.slice(seen));
      for (const toolCall of toolCalls) guard.push(`\n${toolCall.arguments}`);
      guard.end();
      return guard.flags();
    },
    unsent: (text) => text.slice(sent),
  };
}
