import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { parse, stringify } from "yaml";
import { sha256 } from "../../src/platform/sha256.js";
import { signedIn } from "../server/console/site.js";
import { serve, tiergate } from "../support/cli.js";
import { chat, gatewayFolder, key, startGateway, task } from "../support/gateway.js";
import { createHttpClient } from "../support/http.js";
import { describeEachStore } from "../support/stores.js";
import { read, tempDir, writeFiles } from "../support/temp-dir.js";

const FILE = "config/gateway.yaml";
const LIMITS = { tasks: ["roster.*"], rate_limit: { per_minute: 50 }, budget: { usd: 5, per: "month" } };
const APP = key("app", ["author"], LIMITS);
const OPS = key("ops", ["operator"]);
const config = { keys: [APP, OPS] };

const keys = (dir, args, env = {}) => tiergate(["keys", ...args.split(" "), "--dir", dir], { env });
const listed = (dir) => parse(read(dir, FILE)).keys;
const statusOf = async (client) => (await client.get("/v1/models")).status;

it("makes a key that works, keeps only its hash and the file's comments, and revokes it", async () => {
  const dir = gatewayFolder();
  const key = (await tiergate(["keys", "create", "rostering", "--task", "chat.*", "--dir", dir])).stdout.trim();
  const config = readFileSync(join(dir, "config/gateway.yaml"), "utf8");
  expect([config.includes(key), config.includes("# The zone of")]).toEqual([false, true]);
  const { invoke } = await serve(dir);
  const status = async () => (await invoke(chat("hi"), { headers: { authorization: `Bearer ${key}` } })).status;
  expect(await status()).toBe(200);

  await tiergate(["keys", "create", "ops", "--role", "operator", "--dir", dir]);
  await tiergate(["keys", "revoke", "rostering", "--dir", dir]);
  await expect.poll(status).toBe(401);
});

it("saves the configuration as it found it, in UTF-16 with CRLF", async () => {
  const saved = "\uFEFF# Ours\r\ntimezone: UTC\r\n";
  const dir = tempDir({ "config/gateway.yaml": Buffer.from(saved, "utf16le") });
  await tiergate(["keys", "create", "app", "--dir", dir]);
  expect(readFileSync(join(dir, "config/gateway.yaml"), "utf16le")).toContain(`${saved}keys:\r\n  - name: app\r\n`);
});

it("gives a further key its caller's roles and limits, and can then end the old one alone", async () => {
  const dir = gatewayFolder({ config });
  const { stdout, stderr } = await keys(dir, "create app");
  const added = { ...APP, sha256: sha256(stdout.trim()) };
  expect(listed(dir)).toEqual([APP, OPS, added]);
  expect((await keys(dir, /`tiergate keys (revoke.*)`/.exec(stderr)[1])).code).toBe(0);
  expect(listed(dir)).toEqual([OPS, added]);
  await keys(dir, "create app --role author --task roster.*");
  expect(listed(dir).at(-1)).toMatchObject(LIMITS);
});

it.each([
  ["create app --task *", config, "exists with other tasks"],
  ["create app --role admin", config, "exists with other roles"],
  [
    "rotate app",
    { keys: [APP, key("second", ["author"], { name: "app" })] },
    "differ in tasks and rate_limit and budget",
  ],
  ["rotate nobody", config, 'There is no key "nobody"'],
  ["revoke app --hash 00000000", config, "with the hash 00000000"],
])("refuses keys %s, and changes nothing", async (args, config, cause) => {
  const dir = tempDir({ [FILE]: stringify(config) });
  expect(await keys(dir, args)).toMatchObject({ code: 1, stdout: "", stderr: expect.stringContaining(cause) });
  expect(listed(dir)).toEqual(config.keys);
});

it("rotates a key while the folder is broken, keeping its limits and ending its sessions", async () => {
  const { dir, url, as } = await startGateway({ config, watch: true });
  const browser = await signedIn(url, "app");
  writeFiles(dir, task("a_b", "{{#open}}"));
  const { key: fresh } = JSON.parse((await keys(dir, "rotate app --json")).stdout);
  expect(listed(dir)).toEqual([{ ...APP, sha256: sha256(fresh) }, OPS]);
  await expect.poll(() => statusOf(as("app"))).toBe(401);
  expect((await browser.get("/calls")).location).toContain("sign-in");
  const client = createHttpClient(url, { authorization: `Bearer ${fresh}` });
  await expect.poll(() => statusOf(client)).toBe(200);
  expect((await client.invoke(chat("hi"))).status).toBe(403);
});

describeEachStore("keys revoke", ({ env }) => {
  it("reaches a gateway with its own copy of the folder, outlasts a restart, and is audited", async () => {
    const shared = await env();
    const first = await startGateway({ config, env: shared });
    const second = shared.DATABASE_URL ? await startGateway({ config, env: shared }) : first;
    const browser = await signedIn(second.url, "app");
    expect((await keys(first.dir, "revoke app", shared)).code).toBe(0);
    await expect.poll(() => statusOf(second.as("app"))).toBe(401);
    expect((await browser.get("/calls")).location).toContain("sign-in");

    writeFiles(first.dir, { [FILE]: stringify({ keys: [APP] }) });
    const restarted = await startGateway({ dir: first.dir, env: shared });
    expect([await statusOf(restarted.as("app")), await statusOf(restarted)]).toEqual([401, 401]);
    const { stdout } = await tiergate(["audit", "list", "--dir", first.dir], { env: shared });
    expect(stdout).toMatch(/key_revoked +local +\{"caller":"app"/);
  });
});

it("revokes from a file that is invalid elsewhere, and whose other keys borrow from this one", async () => {
  const text = `timezone: Mars
keys:
  - { name: &name app, sha256: ${APP.sha256}, tasks: &roster [roster.*] }
  - { name: *name, sha256: ${sha256("second")} }
  - { name: ops, sha256: ${OPS.sha256}, tasks: *roster }
`;
  const dir = tempDir({ [FILE]: text });
  expect((await keys(dir, "revoke app")).code).toBe(0);
  expect(listed(dir)).toEqual([{ name: "ops", sha256: OPS.sha256, tasks: ["roster.*"] }]);
});

it("ends the key through the store when the file cannot be edited, and exits with 1", async () => {
  const { dir, as } = await startGateway({ config });
  writeFiles(dir, { [FILE]: `${stringify(config)}limits: [` });
  expect(await keys(dir, "revoke app")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/still listed.*\n.*gateway.yaml:\d+/),
  });
  await expect.poll(() => statusOf(as("app"))).toBe(401);
});

it("edits the file when the store cannot be opened, and exits with 1", async () => {
  const dir = tempDir({ [FILE]: stringify(config), data: "not a folder" });
  expect(await keys(dir, "revoke app")).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/another copy.*\nCannot open/),
  });
  expect(listed(dir)).toEqual([OPS]);
});

describeEachStore("a caller whose last key was revoked", ({ env }) => {
  it("keeps its roles and limits for its next key, which says what it grants", async () => {
    const [dir, shared] = [tempDir({ [FILE]: stringify(config) }), await env()];
    await keys(dir, "revoke app", shared);
    const { stdout, stderr } = await keys(dir, "create app", shared);
    expect(listed(dir)).toEqual([OPS, { ...APP, sha256: sha256(stdout.trim()) }]);
    expect(stderr).toMatch(/Roles: +author\s+Tasks: +roster\.\*\s+Rate limit: 50\/minute\s+Budget: +\$5\/month/);

    await keys(dir, "revoke app", shared);
    await keys(dir, "create app --role module --task chat.*", shared);
    expect(listed(dir).at(-1)).toMatchObject({ ...LIMITS, roles: ["module"], tasks: ["chat.*"] });
  });
});

it("lists a revoked key as revoked when the earlier file comes back", async () => {
  const dir = tempDir({ [FILE]: stringify(config) });
  await keys(dir, "revoke app");
  writeFiles(dir, { [FILE]: stringify(config) });
  expect((await keys(dir, "list")).stdout).toMatch(/\napp .* revoked\nops .* live\n/);
});

it("says what it cannot know while the store is away", async () => {
  const dir = tempDir({ [FILE]: stringify(config), "data/tiergate.db": "not a database" });
  expect((await keys(dir, "list")).stdout).toMatch(/\napp .* unknown\n/);
  expect((await keys(dir, "revoke app")).stderr).toMatch(/will not get the limits.*roster/);
  expect((await keys(dir, "create app")).stderr).toMatch(/does NOT keep them.*Tasks: +all.*Budget: +none/s);
});

it("rotates in a file that is invalid elsewhere", async () => {
  const { dir, url, as } = await startGateway({ config, watch: true });
  writeFiles(dir, { [FILE]: stringify({ timezone: "Mars", keys: [APP, { ...OPS, rolez: [] }] }) });
  const { code, stdout } = await keys(dir, "rotate app");
  expect([code, listed(dir)[0]]).toEqual([0, { ...APP, sha256: sha256(stdout.trim()) }]);
  await expect.poll(() => statusOf(as("app"))).toBe(401);
  await expect.poll(() => statusOf(createHttpClient(url, { authorization: `Bearer ${stdout.trim()}` }))).toBe(200);
});

it.each([
  ["the YAML is unreadable", `${stringify(config)}limits: [`],
  ["the caller's own entry is invalid", stringify({ keys: [{ ...APP, budget: 5 }, OPS] })],
])("ends the old key, and says that it made no new one, when %s", async (_, text) => {
  const { dir, as } = await startGateway({ config });
  writeFiles(dir, { [FILE]: text });
  const stderr = expect.stringMatching(/No new key was made.*refuse the old key.*\n.*gateway.yaml/);
  expect(await keys(dir, "rotate app")).toMatchObject({ code: 1, stdout: "", stderr });
  await expect.poll(() => statusOf(as("app"))).toBe(401);
});
