// Installs the package outside the checkout, from its tarball and from a Git URL, and uses it as a newcomer would.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const SHIPPED = [
  /^(dist|prompts|schemas|monitoring|docs|examples)\//,
  // By name, because config/ may also hold a people directory.
  /^config\/(gateway|models|policy)\.yaml$/,
  /^(package\.json|README\.md|LICENSE|\.env\.example)$/,
];
const BARE_ENVIRONMENT = { PATH: process.env.PATH, HOME: process.env.HOME };
const CALL = { task_key: "chat.general.v1", payload: { MESSAGE: "Ring Aroha Ngata on 0412 345 678." } };

const scratch = mkdtempSync(join(tmpdir(), "tiergate-package-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));

const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8" });

function pack() {
  const output = run(".", "npm", "pack", "--json", "--pack-destination", scratch);
  const [{ filename, files }] = JSON.parse(output.slice(output.search(/^\[/m)));
  const strays = files.map(({ path }) => path).filter((path) => !SHIPPED.some((pattern) => pattern.test(path)));
  assert.deepEqual(strays, [], "The tarball holds files that are not meant to ship");
  return join(scratch, filename);
}

async function listeningUrl(gateway) {
  let printed = "";
  for await (const text of gateway.stderr.setEncoding("utf8").iterator({ destroyOnReturn: false })) {
    printed += text;
    const url = /listening on (http:\S+),/.exec(printed)?.[1];
    if (url) return url;
  }
  throw new Error(`The gateway did not start: ${printed}`);
}

/** A call this large is redacted and checked on worker threads, which load files of their own. */
async function checkThreads(url) {
  const body = JSON.stringify({ ...CALL, payload: { MESSAGE: `${CALL.payload.MESSAGE} `.repeat(2000) } });
  const headers = { "content-type": "application/json" };
  const preview = await fetch(`${url}/llm/preview`, { method: "POST", headers, body });
  assert.match(await preview.text(), /Ring \[PERSON_1] on \[PHONE_1]/);
}

async function checkConsole(url) {
  const page = await fetch(`${url}/console`);
  const assets = [...(await page.text()).matchAll(/"(\/console\/assets\/[^"]+)"/g)].map(([, path]) => path);
  assert.equal(page.status, 200);
  assert.ok(assets.length > 0, "The console links no styles");
  for (const path of assets) assert.equal((await fetch(url + path)).status, 200, path);
}

async function tryInstalling(name, source) {
  const dir = join(scratch, name);
  mkdirSync(dir);
  writeFileSync(join(dir, "package.json"), '{ "private": true, "type": "module" }');
  run(dir, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);
  for (const command of ["--version", "init .", "lint", "generate --out tasks.ts"]) {
    run(dir, "npx", "--no", "--", "tiergate", ...command.split(" "));
  }

  const bin = join(dir, "node_modules/.bin/tiergate");
  const gateway = spawn(bin, ["serve", "--port", "0"], { cwd: dir, env: BARE_ENVIRONMENT });
  try {
    const url = await listeningUrl(gateway);
    const program = `import { createClient } from "tiergate/client"; import "tiergate/output";
      console.log((await createClient({ baseUrl: "${url}" }).invoke(${JSON.stringify(CALL)})).text);`;
    assert.match(run(dir, process.execPath, "--input-type=module", "-e", program), /Ring \[PERSON_1] on \[PHONE_1]/);
    await checkThreads(url);
    await checkConsole(url);
  } finally {
    gateway.kill();
  }
  assert.deepEqual(await once(gateway, "exit"), [0, null]);
  console.log(`Installed from ${name}: init, lint, generate, serve, a call and the console work.`);
}

await tryInstalling("tarball", pack());
// This installs the last commit, not the working files.
await tryInstalling("git", `git+${pathToFileURL(process.cwd())}`);
