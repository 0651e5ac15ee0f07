import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { chatBody, invokeTarget, prose } from "../support/load.mjs";
import { benchFolder, startServer, startTiergate } from "../support/processes.mjs";

const PORTKEY = "@portkey-ai/gateway@1.15.2";
const PROMPT_BYTES = 2048;
const here = (file) => fileURLToPath(new URL(file, import.meta.url));

export function openAiTarget(url, headers = {}) {
  const body = JSON.stringify({ model: "gpt-4o-mini", messages: [{ role: "user", content: prose(PROMPT_BYTES) }] });
  return { url, path: "/v1/chat/completions", headers: { authorization: "Bearer fake", ...headers }, body };
}

function installPortkey() {
  const prefix = join(tmpdir(), "tiergate-bench-portkey");
  const entry = join(prefix, "node_modules/@portkey-ai/gateway/build/start-server.js");
  if (!existsSync(entry))
    execFileSync("npm", ["install", "--prefix", prefix, "--ignore-scripts", PORTKEY], { stdio: "inherit" });
  return entry;
}

export async function startContenders(vendorUrl) {
  const entry = installPortkey();
  const tiergate = await startTiergate(benchFolder(vendorUrl));
  const portkey = await startServer((port) => [
    "--import",
    here("loopback-only.mjs"),
    entry,
    `--port=${port}`,
    "--headless",
  ]);
  const floor = await startServer((port) => [here("floor.mjs"), String(port), vendorUrl]);
  const routing = { "x-portkey-provider": "openai", "x-portkey-custom-host": `${vendorUrl}/v1` };
  return {
    Tiergate: { ...tiergate, target: invokeTarget(tiergate.url, chatBody(PROMPT_BYTES)) },
    Portkey: { ...portkey, target: openAiTarget(portkey.url, routing) },
    Floor: { ...floor, target: openAiTarget(floor.url) },
  };
}
