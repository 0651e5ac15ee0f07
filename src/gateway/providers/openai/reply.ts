import { isObject, type JsonObject, stringifyJson } from "../../../platform/json.js";
import type { ToolCall } from "../../redaction/draft-prompt.js";
import { field, items, type Reply, text, toolCallId } from "../adapter.js";
import { safeFinishReason } from "../finish-reason.js";
import type { Model } from "../model.js";
import { reportedUsage } from "../usage.js";
import { type FaultName, statusFault, VendorFault } from "../vendor-fault.js";

/** OpenRouter's label for a Gemini thought signature. */
export const SIGNATURE_FORMAT = "google-gemini-v1";

const BY_CODE = new Map<unknown, FaultName>([
  ["insufficient_quota", "credit"],
  ["context_length_exceeded", "too_long"],
  ["invalid_api_key", "key"],
]);

export function faultNamedIn(error: unknown): FaultName | undefined {
  return BY_CODE.get(field(error, "code")) ?? BY_CODE.get(field(error, "type"));
}

/** For an error inside a successful response, whose `code` may be the status that it would have had. */
function embeddedFault(error: unknown): VendorFault {
  return statusFault(field(error, "code"), faultNamedIn(error));
}

export function readUsage(model: Model, body: unknown, reply: Reply): void {
  const usage = field(body, "usage");
  if (isObject(usage)) {
    reply.usage =
      reportedUsage({
        input: usage.prompt_tokens,
        cached: field(usage.prompt_tokens_details, "cached_tokens"),
        output: usage.completion_tokens,
        reasoning: field(usage.completion_tokens_details, "reasoning_tokens"),
      }) ?? reply.usage;
    const { cost } = usage;
    if (model.providerType === "openrouter" && typeof cost === "number" && cost >= 0 && cost < 1e6) reply.cost = cost;
  }
  const error = field(body, "error");
  if (error) throw embeddedFault(error);
}

/** Adds a whole response, or each event of a stream, to the reply. */
export class ChatReader {
  readonly #model: Model;
  readonly #reply: Reply;
  /** Where each of the vendor's tool call indexes stands in the reply. */
  #positions: Map<unknown, number> | undefined;
  #signatures: Map<unknown, string> | undefined;

  constructor(model: Model, reply: Reply) {
    this.#model = model;
    this.#reply = reply;
  }

  whole(body: unknown): string {
    const added = this.add(body, "message");
    if (!isObject(field(items(field(body, "choices"))[0], "message")) && !this.#reply.finishReason) {
      throw new VendorFault("unreadable");
    }
    // Unlike a stream, a body that parses cannot have been cut off on the way. A proxy may still have lost its vendor.
    if (!this.#reply.finishReason && this.#model.sendsFinishReason) this.#reply.lacksFinishReason = true;
    this.#reply.finishReason ??= "stop";
    this.end();
    return added;
  }

  /** Gives the text that was added. */
  add(body: unknown, part: "message" | "delta"): string {
    const reply = this.#reply;
    readUsage(this.#model, body, reply);
    const [choice] = items(field(body, "choices"));
    if (!isObject(choice)) return "";
    if (choice.error || choice.finish_reason === "error") throw embeddedFault(choice.error);
    reply.finishReason = safeFinishReason(choice.finish_reason) ?? reply.finishReason;

    const message = choice[part];
    if (!isObject(message)) return "";
    this.#addTools(message, part);
    const refusal = text(message.refusal);
    reply.refused ||= refusal !== "";
    const added = contentText(message.content) + refusal;
    reply.text += added;
    return added;
  }

  end(): void {
    this.#reply.toolCalls = this.#reply.toolCalls.map(({ id, name, arguments: json, thought_signature }) => {
      const signature = thought_signature || this.#signatures?.get(id);
      return { id: toolCallId(id), name, arguments: json || "{}", ...(signature && { thought_signature: signature }) };
    });
  }

  #addTools(message: JsonObject, part: "message" | "delta"): void {
    for (const detail of items(message.reasoning_details)) {
      if (field(detail, "format") !== SIGNATURE_FORMAT || !field(detail, "data")) continue;
      this.#signatures ??= new Map();
      this.#signatures.set(field(detail, "id"), text(field(detail, "data")));
    }
    const calls = this.#reply.toolCalls;
    for (const wire of items(message.tool_calls)) {
      this.#positions ??= new Map();
      const piece = toToolCall(wire);
      const position = this.#positions.get(field(wire, "index")) ?? -1;
      const open = part === "delta" ? calls[position] : undefined;
      // Some servers give every call the same index, or none. A new id then marks the next call.
      if (open && (piece.id === "" || piece.id === open.id)) {
        calls[position] = {
          id: open.id,
          name: open.name || piece.name,
          arguments: open.arguments + piece.arguments,
          thought_signature: open.thought_signature || piece.thought_signature,
        };
      } else {
        this.#positions.set(field(wire, "index"), calls.push(piece) - 1);
      }
    }
  }
}

function toToolCall(wire: unknown): ToolCall {
  const called = field(wire, "function");
  const json = field(called, "arguments");
  return {
    id: text(field(wire, "id")),
    name: text(field(called, "name")),
    arguments: isObject(json) ? stringifyJson(json) : text(json),
    thought_signature: text(field(field(field(wire, "extra_content"), "google"), "thought_signature")),
  };
}

/** Some servers send a list of parts in place of a string. */
function contentText(content: unknown): string {
  if (typeof content === "string") return content;
  return items(content)
    .map((part) => (field(part, "type") === "text" ? text(field(part, "text")) : ""))
    .join("");
}
