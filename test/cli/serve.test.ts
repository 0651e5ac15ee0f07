import { cpSync, existsSync, readFileSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, it } from "vitest";
import { serve, startProcess, tiergate } from "../support/cli.js";
import { chat, gatewayFolder, key, matrixFor, task } from "../support/gateway.js";
import { tempDir } from "../support/temp-dir.js";
import { tempVendor } from "../support/temp-vendor.js";

it("goes from init to a dry run by the curl line that it prints", async () => {
  const dir = tempDir({ "config/gateway.yaml": "timezone: UTC\n" });
  expect(JSON.parse((await tiergate(["init", dir, "--json"])).stdout).kept).toEqual(["config/gateway.yaml"]);
  expect(readFileSync(join(dir, "config/gateway.yaml"), "utf8")).toBe("timezone: UTC\n");

  const { output, post } = await serve(dir);
  await expect.poll(() => output.stderr).toContain("curl");
  const [, path, body] = /curl http:\/\/[^/]+(\S+) .* -d '(.*)'/.exec(output.stderr);
  expect((await post(path, body)).body).toMatchObject({ status: "dry_run", redactions: { PERSON: 1 } });
  expect(output.stderr).toContain("Approvals are not enforced");
  expect(readFileSync("README.md", "utf8")).toContain(body);
});

it("reads a vendor key from .env as Windows saves it", async () => {
  const vendor = await tempVendor();
  const providers = { fake: { type: "openai", base_url: `${vendor.url}/v1`, api_key_env: "OPENAI_API_KEY" } };
  const files = { ".env": Buffer.from('\uFEFFOPENAI_API_KEY="sk-test"\r\nGEMINI_API_KEY=\r\n', "utf16le") };
  const { invoke } = await serve(gatewayFolder({ models: matrixFor(vendor, { providers }), files }));
  expect((await invoke(chat("hi"))).body.status).toBe("ok");
  expect(vendor.requests[0].headers.authorization).toBe("Bearer sk-test");
});

it.each([
  [{ files: task("a_b", "{{#x}}") }, [], {}, 'prompts/situation/a_b.v1.0.md:5: Unclosed section "x"'],
  [{}, ["--host", "0.0.0.0"], {}, "serves loopback only"],
  [{}, [], { NODE_ENV: "production" }, "allows no dry runs"],
])("does not start when it should not: %#", async (folder, flags, env, cause) => {
  const { code, stderr } = await tiergate(["serve", "--dir", gatewayFolder(folder), "--port", "0", ...flags], { env });
  expect([code, stderr]).toEqual([1, expect.stringContaining(cause)]);
});

it("finishes the calls in flight on SIGTERM", async () => {
  const vendor = await tempVendor();
  const dir = gatewayFolder({ models: matrixFor(vendor) });
  const gateway = await serve(dir);
  let release;
  vendor.reply({ hold: new Promise((resolve) => (release = resolve)) });
  const answer = gateway.invoke(chat("hi"));
  await expect.poll(() => vendor.requests.length).toBe(1);
  const exited = gateway.kill("SIGTERM");
  await expect.poll(() => gateway.output.stdout).toContain("Draining");
  release();
  expect([(await answer).status, (await exited).code]).toEqual([200, 0]);
  expect(await (await serve(dir)).calls()).toMatchObject([{ status: "ok" }]);
});

it("gives a new folder none of a checkout's keys, people or approvals", async () => {
  const files = { "config/people.csv": "name\nAroha Ngata\n", "prompts/approvals/a.json": "{}" };
  const checkout = gatewayFolder({ files, config: { timezone: "UTC", keys: [key("mine")] } });
  for (const path of ["dist", "package.json", ".env.example"]) cpSync(path, join(checkout, path), { recursive: true });
  symlinkSync(resolve("node_modules"), join(checkout, "node_modules"));
  const dir = tempDir();
  await startProcess(process.execPath, [join(checkout, "dist/cli/main.js"), "init", dir]).exited;
  expect(Object.keys(files).filter((file) => existsSync(join(dir, file)))).toEqual([]);
  expect(readFileSync(join(dir, "config/gateway.yaml"), "utf8")).toBe("timezone: UTC\nkeys: []\n");
});

it("exits with 2 on misuse", async () => {
  for (const args of [["nonsense"], ["serve", "--port", "x"], ["keys", "create", "a", "--role", "king"]]) {
    expect((await tiergate(args, { cwd: tempDir() })).code).toBe(2);
  }
});

it("redacts standard input", async () => {
  const { stdout } = await tiergate(["redact"], {
    cwd: tempDir(),
    input: "Ring Aroha Ngata on 0412 345 678 at 09:30.\n",
  });
  expect(stdout).toBe("Ring [PERSON_1] on [PHONE_1] at 09:30.\n");
});

it.each([
  ["invoke.mjs", ['{"swaps":[{"staff":"[PERSON_1]"}]}'], '[{"staff":"Aroha Ngata"}]\nok, $0.00002\n'],
  ["stream.mjs", [{ chunks: ["[PERSON", "_1] swam."] }], "Aroha Ngata swam.\n(5 tokens)\n"],
  [
    "openai-tools.mjs",
    [
      { toolCalls: [{ id: "c", name: "next_shift", arguments: '{"name":"[PERSON_1]"}' }] },
      ({ body }) => `[PERSON_1]: ${body.messages.at(-1).content}`,
    ],
    "Aroha Ngata: Tuesday 07:00 to 15:00\n",
  ],
])("runs the example %s", async (file, replies, printed) => {
  const vendor = await tempVendor();
  vendor.reply(...replies);
  const { url } = await serve(gatewayFolder({ models: matrixFor(vendor) }));
  expect(await startProcess(process.execPath, [`examples/${file}`], { env: { TIERGATE_URL: url } }).exited).toEqual({
    code: 0,
    stdout: printed,
    stderr: "",
  });
});
