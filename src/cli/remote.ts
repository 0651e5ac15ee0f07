import { type Command, Option } from "commander";
import { isObject, stringifyJson, tryParseJson } from "../platform/json.js";
import { loadEnvironment } from "./folder.js";

const DEFAULT_URL = "http://127.0.0.1:8080";

export interface RemoteOptions {
  url?: string;
  key?: string;
  /** The folder whose `.env` may hold the two settings. */
  dir?: string;
}

/** For a command that talks to a running gateway. */
export function withRemote(command: Command): Command {
  return command
    .addOption(new Option("--url <url>", `the gateway (default: ${DEFAULT_URL})`).env("TIERGATE_URL"))
    .addOption(new Option("--key <key>", "your key").env("TIERGATE_KEY"));
}

export function gatewayUrl({ url, dir = "." }: RemoteOptions): string {
  const given = url || loadEnvironment(dir).TIERGATE_URL || DEFAULT_URL;
  const parsed = URL.canParse(given) ? new URL(given) : undefined;
  if (parsed && /^https?:$/.test(parsed.protocol) && !parsed.username && !parsed.password)
    return `${parsed.origin}${parsed.pathname.replace(/\/+$/, "")}`;
  throw new Error(`--url or TIERGATE_URL must be an address such as ${DEFAULT_URL}, with no password in it.`);
}

/** Sends a GET, or with a body a POST, and gives the JSON answer. A refusal is thrown with the gateway's own message. */
export async function callGateway<Answer>(options: RemoteOptions, path: string, body?: object): Promise<Answer> {
  const url = gatewayUrl(options);
  const key = (options.key || loadEnvironment(options.dir ?? ".").TIERGATE_KEY)?.trim();
  if (key && !/^[!-~]+$/.test(key)) throw new Error("The key holds a space or a stray character. Copy it again.");
  const response = await fetch(url + path, {
    method: body ? "POST" : "GET",
    headers: { "content-type": "application/json", ...(key && { authorization: `Bearer ${key}` }) },
    body: body && stringifyJson(body),
    redirect: "manual",
  }).catch(() => {
    throw new Error(`No gateway answers at ${url}. Start one with \`tiergate serve\`, or set --url or TIERGATE_URL.`);
  });
  const answer = tryParseJson(await response.text());
  if (response.ok && isObject(answer)) return answer as Answer;
  if (response.status === 401) {
    throw new Error(`${url} ${key ? "does not know that key" : "needs a key"}. Give yours with --key or TIERGATE_KEY.`);
  }
  const message = isObject(answer) && isObject(answer.error) ? answer.error.message : undefined;
  throw new Error(
    typeof message === "string" ? message : `${url} is not a gateway (status ${response.status}). Check --url.`,
  );
}
