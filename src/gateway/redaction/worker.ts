// Large redactions run here, on a worker thread. A thread keeps nothing between steps, so any thread can take the next.
import { deserialize, serialize } from "node:v8";
import { revive } from "../../platform/threads/copies.js";
import { CallState, runStep, type Settings, type Step } from "./call-state.js";
import { reviveIndex } from "./directory/index-people.js";
import { type PackedPrompt, unpackText } from "./packed-prompt.js";
import { PhraseIndex } from "./phrase-index.js";
import type { RedactionScope } from "./redaction.js";

/** The request thread reads the tokens' values this many at a time, with a turn for other calls in between. */
const BATCH = 4000;

/** A call's state as bytes, which the request thread holds without the cost of reading them. */
export interface SavedState {
  scope?: RedactionScope | undefined;
  known: Uint8Array;
  /** Left out where a step neither reads nor changes the tokens. */
  tokens?: Uint8Array | undefined;
}

export function run(step: Step, input: string | PackedPrompt, saved: SavedState, settings: Settings) {
  const state = new CallState(saved.scope);
  revive(state.known, deserialize(saved.known));
  if (saved.tokens) revive(state.tokens, deserialize(saved.tokens));
  const { allowed, directory } = settings.context;
  const context = {
    ...settings.context,
    allowed: allowed && revive(new PhraseIndex(), allowed),
    directory: directory && reviveIndex(directory),
  };

  const output = runStep(step, typeof input === "string" ? input : unpackText(input), state, { ...settings, context });

  const known = toSharedBytes(state.known);
  if (!saved.tokens) return { output, known };
  const { values, reserved, counts } = state.tokens;
  const entries = [...values];
  const batches = Array.from({ length: Math.ceil(entries.length / BATCH) }, (_, index) =>
    toSharedBytes(entries.slice(index * BATCH, (index + 1) * BATCH)),
  );
  return { output, known, tokens: toSharedBytes(state.tokens), issued: { batches, reserved, counts } };
}

/** Shared memory crosses between threads without being copied. */
function toSharedBytes(data: unknown): Uint8Array {
  const bytes = serialize(data);
  const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
  shared.set(bytes);
  return shared;
}
