import type { IncomingMessage } from "node:http";
import { decodeText } from "../../platform/config/decode-text.js";
import type { GatewayConfig } from "../../platform/config/gateway-config.js";
import { GatewayError } from "../../platform/errors.js";
import { endOfString, MAX_NESTING, parseJson } from "../../platform/json.js";
import type { BodyClaim } from "./body-budget.js";

const [QUOTE, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = Buffer.from('"[]{}');
/** A buffer takes far more memory than a byte, so a body that trickles in is joined up as it comes. */
const MAX_LOOSE_CHUNKS = 256;

type Limits = GatewayConfig["limits"];

export interface BodySource {
  incoming: IncomingMessage;
  bodyClaim: BodyClaim;
}

/** Reads at most `limit` bytes, while the gateway has room for them. A body that declares more is refused unread. */
export function readBytes({ incoming, bodyClaim }: BodySource, limit: number): Promise<Buffer> {
  const refusalOf = (bytes: number) => (bytes > limit ? tooLarge(limit) : bodyClaim.refusal(bytes));
  const early = incoming.destroyed ? cutOff() : refusalOf(Number(incoming.headers["content-length"] ?? 0));
  if (early) return Promise.reject(early);
  return new Promise((resolve, reject) => {
    let chunks: Buffer[] = [];
    let joined = 0;
    let size = 0;
    const fail = (error: GatewayError) => {
      incoming.off("data", onData);
      chunks = [];
      bodyClaim.hold(0);
      reject(error);
    };
    const onData = (chunk: Buffer) => {
      size += chunk.length;
      const refusal = refusalOf(size);
      if (refusal) return fail(refusal);
      bodyClaim.hold(size);
      if (chunks.push(chunk) - joined === MAX_LOOSE_CHUNKS) joined = chunks.push(Buffer.concat(chunks.splice(joined)));
    };
    const onError = () => fail(cutOff());
    incoming.on("data", onData).on("error", onError);
    incoming.on("end", () => {
      incoming.off("error", onError);
      resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks));
      // The listeners last as long as the call does.
      chunks = [];
    });
  });
}

/** `attachedBytes` says how much of a parsed body is attachments, for routes that take them. */
export async function readJson(
  source: BodySource,
  limits: Limits,
  attachedBytes?: (body: unknown) => number,
): Promise<unknown> {
  const { max_body_bytes: limit, max_body_bytes_with_attachments: upperLimit } = limits;
  const bytes = await readBytes(source, attachedBytes ? Math.max(limit, upperLimit) : limit);
  let text: string;
  try {
    text = decodeText(bytes, "body");
  } catch {
    throw invalid("The body is not UTF-8 text. Send JSON in UTF-8, uncompressed.");
  }
  checkStructure(text, limit);
  const body = parse(text);
  if (bytes.length > limit && bytes.length - (attachedBytes?.(body) ?? 0) > limit) throw tooLarge(limit);
  return body;
}

/** Runs before the parser, which would first build all of a body that is too deep or too intricate. */
function checkStructure(text: string, limit: number): void {
  let depth = 0;
  let outsideStrings = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (++outsideStrings > limit) throw tooLarge(limit);
    if (code === QUOTE) at = endOfString(text, at);
    else if (code === CLOSE_BRACKET || code === CLOSE_BRACE) depth--;
    else if ((code === OPEN_BRACKET || code === OPEN_BRACE) && ++depth > MAX_NESTING) {
      throw invalid(`The body nests deeper than ${MAX_NESTING} levels. Flatten it.`);
    }
  }
}

function parse(text: string): unknown {
  try {
    return text.trim() === "" ? {} : parseJson(text);
  } catch (error) {
    if (error instanceof RangeError) throw invalid(`${error.message} Send it as a string.`);
    // The parser's message may quote the body, so only its position is passed on.
    const position = / in JSON at position (\d+)(?: \(line|$)/.exec(String(error))?.[1];
    throw invalid(
      `The body is not valid JSON${position ? ` at character ${position}` : ""}. Check its quotes and commas.`,
    );
  }
}

function invalid(message: string): GatewayError {
  return new GatewayError("INVALID_REQUEST", message);
}

function cutOff(): GatewayError {
  return invalid("The connection closed before the body was complete.");
}

function tooLarge(limit: number): GatewayError {
  const message = `The body is over the limit of ${limit} bytes. Send less, or raise limits in config/gateway.yaml.`;
  return new GatewayError("PAYLOAD_TOO_LARGE", message, { limit_bytes: limit });
}
