import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import { deserialize, serialize } from "node:v8";
import { isLarge } from "../../platform/threads/is-large.js";
import { ThreadPool } from "../../platform/threads/thread-pool.js";
import { CallState, type Input, type Output, runStep, type Settings, type Step } from "./call-state.js";
import { type DraftPrompt, isLargePrompt } from "./draft-prompt.js";
import { packText } from "./packed-prompt.js";
import { editPrompt } from "./redact-prompt.js";
import type { Explanation, RedactedPrompt, RedactedText, Redaction, RedactionScope, Restorer } from "./redaction.js";
import { createRestorer, tokensIn } from "./restorer.js";
import type { Tokens } from "./tokens.js";
import type * as worker from "./worker.js";

const threads = new ThreadPool<typeof worker>(new URL("./worker.js", import.meta.url), {
  // Two even on one core, so that one very large call does not hold up all the others.
  maxThreads: Math.min(4, Math.max(2, availableParallelism() - 1)),
  idleMs: 30_000,
  lowPriority: true,
});

/** Runs a call's steps on the request thread until one is large. From then on they run on worker threads, in turn. */
export class CallRedaction implements Redaction {
  private readonly state: CallState;
  /** Takes the place of `state` from the first large step. */
  private saved: worker.SavedState | undefined;
  private lastStep: Promise<unknown> | undefined;
  private issued: Pick<Tokens, "values" | "reserved" | "counts">;

  constructor(
    scope: RedactionScope,
    private readonly settings: Settings,
  ) {
    this.state = new CallState(scope);
    this.issued = this.state.tokens;
  }

  async prompt(draft: DraftPrompt): Promise<RedactedPrompt> {
    const edits = await this.run("prompt", draft, isLargePrompt(draft));
    return editPrompt(draft, edits, this.issued.values.size > 0);
  }

  async text(text: string): Promise<RedactedText> {
    return this.run("text", text, isLarge(text));
  }

  async scrub(answer: string): Promise<RedactedText> {
    return this.run("scrub", answer, isLarge(answer));
  }

  counts(): Record<string, number> {
    return { ...this.issued.counts };
  }

  explain(): Explanation[] {
    const { hidden }: Tokens = this.saved?.tokens ? deserialize(this.saved.tokens) : this.state.tokens;
    return hidden.flat().map(({ replacement, value, type, score, reason }) => {
      return { token: replacement, value, type, score: Number(score.toFixed(2)), reason };
    });
  }

  hasUnknownToken(answer: string): boolean {
    const { lookAlikes } = this.settings;
    return tokensIn(answer).some(({ name, isExact }) => {
      lookAlikes.lastIndex = 0;
      const isToken = isExact || name.startsWith(`${lookAlikes.exec(name)?.[1]}_`);
      return isToken && !this.issued.values.has(name) && !this.issued.reserved.has(name.replace(/[a-z]+$/, ""));
    });
  }

  restore(answer: string, json?: boolean): string {
    const restorer = this.restorer(json);
    return restorer.push(answer) + restorer.end();
  }

  restorer(json?: boolean): Restorer {
    return createRestorer(this.issued.values, json);
  }

  private run<Name extends Step>(step: Name, input: Input<Name>, isLargeInput: boolean) {
    if (!this.lastStep && !isLargeInput && !isLarge(this.state.scope))
      return runStep(step, input, this.state, this.settings);
    const next = () => this.runOnThread(step, input);
    const output = (this.lastStep ?? nextTurn()).then(next, next);
    this.lastStep = output;
    return output;
  }

  private async runOnThread<Name extends Step>(step: Name, input: Input<Name>): Promise<Output<Name>> {
    const packed = typeof input === "string" ? input : packText(input);
    // Copying to a thread and back takes time too, so other calls get a turn before and after.
    await nextTurn();
    const { state } = this;
    const saved = this.saved ?? { scope: state.scope, known: serialize(state.known), tokens: serialize(state.tokens) };
    const needed = step === "scrub" ? { ...saved, tokens: undefined } : saved;
    const { output, known, tokens, issued } = await threads.run("run", step, packed, needed, this.settings);
    this.saved = { known, tokens: tokens ?? saved.tokens };
    if (issued)
      this.issued = { values: await readValues(issued.batches), reserved: issued.reserved, counts: issued.counts };
    await nextTurn();
    return output as Output<Name>;
  }
}

async function readValues(batches: readonly Uint8Array[]): Promise<Map<string, string>> {
  const values = new Map<string, string>();
  for (const batch of batches) {
    await nextTurn();
    for (const [name, value] of deserialize(batch)) values.set(name, value);
  }
  return values;
}
