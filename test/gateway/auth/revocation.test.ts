import { expect, it } from "vitest";
import { stringify } from "yaml";
import { sha256 } from "../../../src/platform/sha256.js";
import { configFile, enforcingGateway, KEYS } from "../../governance/support.js";
import { chat, key, ROSTER_CALL, startGateway, task } from "../../support/gateway.js";
import { writeFiles } from "../../support/temp-dir.js";

const FILE = "config/gateway.yaml";
const BROKEN_TEMPLATE = task("a_b", "{{#open}}");
const [GONE, KEPT] = [key("gone"), key("kept")];
const onlyKept = stringify({ keys: [KEPT] });

async function startWith(keys) {
  const server = await startGateway({ config: { keys } });
  return {
    ...server,
    async refusedEdit(files) {
      writeFiles(server.dir, files);
      expect((await server.gateway.live.reload()).outcome).toBe("failed");
    },
    statuses: (...names) => Promise.all(names.map(async (name) => (await server.as(name).get("/v1/models")).status)),
  };
}

it.each([
  ["a broken template", BROKEN_TEMPLATE],
  ["a template that cannot be decoded", { "prompts/situation/a_b.v1.md": Buffer.from([0xff, 0xfe, 0x00]) }],
  ["a broken models.yaml", { "config/models.yaml": "models: [" }],
  ["an emptied policy", { "config/policy.yaml": "" }],
  ["a wrong setting in gateway.yaml", { [FILE]: `timezone: Mars\n${onlyKept}` }],
  ["a mistake in another key", { [FILE]: stringify({ keys: [{ ...KEPT, rolez: [] }] }) }],
  ["a misspelt heading", { [FILE]: stringify({ key: [KEPT] }) }],
  ["a syntax error in gateway.yaml", { [FILE]: `${onlyKept}# sha256: ${GONE.sha256}\nlimits: [` }],
])("ends a key that is removed along with %s, and no other", async (_, files) => {
  const { refusedEdit, statuses } = await startWith([GONE, KEPT]);
  await refusedEdit({ [FILE]: onlyKept, ...files });
  expect(await statuses("gone", "kept")).toEqual([401, 200]);
});

it.each([[""], ["keys: ["], [null]])("changes no key while gateway.yaml is %j", async (text) => {
  const { refusedEdit, statuses } = await startWith([GONE, KEPT]);
  await refusedEdit({ [FILE]: onlyKept, ...BROKEN_TEMPLATE });
  await refusedEdit({ [FILE]: text });
  expect(await statuses("gone", "kept")).toEqual([401, 200]);
});

it.each([["keys: []"], ["keys:"], ["timezone: UTC"]])("ends the last key and stays closed, given %j", async (text) => {
  const { refusedEdit, statuses, invoke, dir, gateway } = await startWith([GONE]);
  await refusedEdit({ [FILE]: text });
  expect([...(await statuses("gone")), (await invoke(chat("hi"))).status]).toEqual([401, 401]);
  writeFiles(dir, { [FILE]: onlyKept });
  await gateway.live.reload();
  expect(await statuses("kept")).toEqual([200]);
});

it("closes an open gateway with its first key, though the folder is broken", async () => {
  const { refusedEdit, statuses, invoke } = await startWith([]);
  await refusedEdit({ [FILE]: onlyKept, ...BROKEN_TEMPLATE });
  expect([(await invoke(chat("hi"))).status, ...(await statuses("kept"))]).toEqual([401, 200]);
});

it("takes roles, tasks and allowances away in a refused reload, and grants nothing", async () => {
  const roster = { tasks: ["roster.*"] };
  const { refusedEdit, statuses, as } = await startWith([
    key("demoted", ["admin"]),
    key("narrowed"),
    key("capped", ["module"], { budget: { usd: 9, per: "day" } }),
    key("slowed"),
    key("promoted", ["module"], roster),
    key("rotated", ["module"], roster),
  ]);
  const keys = [
    key("demoted", ["operator"]),
    key("narrowed", ["module"], roster),
    key("capped", ["module"], { budget: { usd: 0, per: "month" } }),
    key("slowed", ["module"], { rate_limit: { per_minute: 1 } }),
    key("promoted", ["module", "admin"]),
    { name: "rotated", sha256: sha256("successor-key") },
    key("stranger"),
  ];
  await refusedEdit({ [FILE]: stringify({ keys }), ...BROKEN_TEMPLATE });
  const codes = [];
  for (const name of ["demoted", "narrowed", "capped", "slowed", "slowed", "promoted", "successor"]) {
    codes.push((await as(name).invoke(chat("hi"))).body.error?.code ?? "ok");
  }
  expect(codes.join(" ")).toBe("FORBIDDEN FORBIDDEN BUDGET_EXCEEDED ok RATE_LIMITED FORBIDDEN FORBIDDEN");
  expect((await as("promoted").get("/metrics")).status).toBe(403);
  expect((await as("successor").preview(ROSTER_CALL)).status).toBe(200);
  expect(await statuses("rotated", "stranger")).toEqual([401, 401]);
});

it.each(["successor", "clinical"])("ends a lead's key at once, while its successor, named %s, waits", async (name) => {
  const { merge, as } = await enforcingGateway();
  const keys = [...KEYS.filter(({ name }) => name !== "clinical"), key("successor", ["clinical_lead"], { name })];
  expect(await merge(configFile({ enforce: true }, keys))).toContain("A reload cannot add");
  const statusOf = async (name) => (await as(name).get("/llm/proposals")).status;
  expect(await Promise.all(["clinical", "successor", "tech"].map(statusOf))).toEqual([401, 401, 200]);
});

it("honours each key of one name as it is written, and warns if they differ", async () => {
  const { as, gateway } = await startWith([
    key("old", ["module"], { name: "app", tasks: ["roster.*"] }),
    key("new", ["module"], { name: "app", sha256: sha256("new-key").toUpperCase() }),
  ]);
  expect([(await as("old").invoke(chat("hi"))).status, (await as("new").invoke(chat("hi"))).status]).toEqual([
    403, 200,
  ]);
  expect(gateway.live.current().warnings).toMatchObject([{ line: 9, message: expect.stringContaining("in tasks") }]);
});
