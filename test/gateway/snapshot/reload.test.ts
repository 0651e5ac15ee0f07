import { renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { chat, gatewayFolder, key, startGateway, task, template } from "../../support/gateway.js";
import { tempDir, writeFiles } from "../../support/temp-dir.js";

const FILE = "prompts/situation/a_b.v1.0.md";
const wordingOf = (gateway) => async () =>
  (await gateway.preview({ task_key: "a.b.v1" })).body.messages?.[1].content.split("\n")[0];

function swapLink(dir, name, target) {
  symlinkSync(target, join(dir, "next"));
  renameSync(join(dir, "next"), join(dir, name));
}

it("follows edits, saves by rename, partials, and new and removed files", async () => {
  const gateway = await startGateway({ watch: true });
  const { dir } = gateway;
  const shows = (wording) => expect.poll(wordingOf(gateway)).toBe(wording);
  writeFiles(dir, task("a_b", "One."));
  await shows("One.");
  writeFiles(dir, { [`${FILE}.tmp`]: task("a_b", "{{> p}}")[FILE], "prompts/partials/p.md": "Two." });
  renameSync(join(dir, `${FILE}.tmp`), join(dir, FILE));
  await shows("Two.");
  writeFiles(dir, { "prompts/partials/a/p.md": "Three." });
  await shows("Three.");
  writeFiles(dir, { [FILE]: null });
  await shows(undefined);
});

it("keeps the last good snapshot through a bad edit, and says why", async () => {
  const gateway = await startGateway({ watch: true, files: task("a_b", "Good.") });
  const health = async () => (await gateway.get("/healthz")).body;
  writeFiles(gateway.dir, { ...task("a_b", "Better.\n{{#open}}"), "config/gateway.yaml": "timezone: Australia/Perth" });
  await expect
    .poll(health)
    .toMatchObject({ status: "degraded", reload_error: { problems: [{ file: FILE, line: 6 }] } });
  expect([await wordingOf(gateway)(), gateway.gateway.live.current().config.timezone]).toEqual([
    "Good.",
    "Australia/Sydney",
  ]);
  expect(gateway.logs.find(({ level }) => level === 50).msg).toContain(`${FILE}:6: Unclosed section "open"`);
  expect((await gateway.get("/metrics")).text).toContain("tiergate_reload_failed 1");

  writeFiles(gateway.dir, task("a_b", "Better."));
  await expect.poll(health).toMatchObject({ status: "ok", reload_error: null });
  expect([await wordingOf(gateway)(), gateway.gateway.live.current().config.timezone]).toEqual([
    "Better.",
    "Australia/Perth",
  ]);
});

it("follows a mounted folder's ..data link, again and again", async () => {
  const version = (n) => ({ [`prompts/..v${n}/situation/a_b.v1.0.md`]: task("a_b", `Version ${n}.`)[FILE] });
  const dir = tempDir({
    ...template("system", "prime_directives", "Be safe."),
    ...version(1),
    ...version(2),
    ...version(3),
  });
  symlinkSync("..v1", join(dir, "prompts/..data"));
  symlinkSync("..data/situation", join(dir, "prompts/situation"));
  const gateway = await startGateway({ dir, watch: true, offline: true });
  for (const n of [2, 3]) {
    swapLink(join(dir, "prompts"), "..data", `..v${n}`);
    await expect.poll(wordingOf(gateway)).toBe(`Version ${n}.`);
  }
});

it("follows a swap of the whole folder, and edits after it", async () => {
  const [first, second] = ["One.", "Two."].map((body) => gatewayFolder({ files: task("a_b", body) }));
  const parent = tempDir();
  symlinkSync(first, join(parent, "current"));
  const gateway = await startGateway({ dir: join(parent, "current"), watch: true, offline: true });
  swapLink(parent, "current", second);
  await expect.poll(wordingOf(gateway)).toBe("Two.");
  writeFiles(second, task("a_b", "Three."));
  await expect.poll(wordingOf(gateway)).toBe("Three.");
});

it("takes new keys, but never turns open by a reload", async () => {
  const gateway = await startGateway({ watch: true, config: { keys: [key("old")] } });
  writeFiles(gateway.dir, { "config/gateway.yaml": JSON.stringify({ keys: [key("new")] }) });
  await expect.poll(async () => (await gateway.as("old").invoke(chat("hi"))).status).toBe(401);
  writeFiles(gateway.dir, { "config/gateway.yaml": "" });
  await expect.poll(async () => (await gateway.get("/healthz")).body.status).toBe("degraded");
  expect((await gateway.invoke(chat("hi"))).status).toBe(401);
});

it.each([
  ["config/models.yaml", null, "dry runs"],
  ["config/policy.yaml", "\n", "emptied"],
])("refuses to reload %s as %j", async (file, text, cause) => {
  const { dir, gateway, invoke } = await startGateway();
  writeFiles(dir, { [file]: text });
  await gateway.live.reload();
  expect(gateway.live.failure().message).toContain(cause);
  expect((await invoke(chat("hi"))).body.status).toBe("ok");
});
