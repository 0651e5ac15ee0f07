import type { IncomingMessage } from "node:http";
import { decodeText } from "../../platform/config/decode-text.js";
import type { GatewayConfig } from "../../platform/config/gateway-config.js";
import { GatewayError } from "../../platform/errors.js";
import { endOfString, MAX_NESTING, parseJson } from "../../platform/json.js";

const [QUOTE, OPEN_BRACKET, CLOSE_BRACKET, OPEN_BRACE, CLOSE_BRACE] = Buffer.from('"[]{}');

type Limits = GatewayConfig["limits"];

/** Reads at most `limit` bytes. A body that declares more is refused unread. */
export function readBytes(incoming: IncomingMessage, limit: number): Promise<Buffer> {
  if (Number(incoming.headers["content-length"]) > limit) return Promise.reject(tooLarge(limit));
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const onData = (chunk: Buffer) => {
      size += chunk.length;
      if (size <= limit) return void chunks.push(chunk);
      incoming.off("data", onData);
      chunks.length = 0;
      reject(tooLarge(limit));
    };
    incoming.on("data", onData);
    incoming.on("end", () => resolve(chunks.length === 1 && chunks[0] ? chunks[0] : Buffer.concat(chunks)));
    incoming.on("error", () => reject(invalid("The connection closed before the body was complete.")));
  });
}

/** `attachedBytes` says how much of a parsed body is attachments, for routes that take them. */
export async function readJson(
  incoming: IncomingMessage,
  limits: Limits,
  attachedBytes?: (body: unknown) => number,
): Promise<unknown> {
  const { max_body_bytes: limit, max_body_bytes_with_attachments: upperLimit } = limits;
  const bytes = await readBytes(incoming, attachedBytes ? Math.max(limit, upperLimit) : limit);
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

function tooLarge(limit: number): GatewayError {
  const message = `The body is over the limit of ${limit} bytes. Send less, or raise limits in config/gateway.yaml.`;
  return new GatewayError("PAYLOAD_TOO_LARGE", message, { limit_bytes: limit });
}
