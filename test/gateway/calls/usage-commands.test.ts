import { expect, it } from "vitest";
import { CLI, startProcess, tiergate } from "../../support/cli.js";
import { chat, gatewayFolder, ROSTER_CALL, startGateway } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { logCalls } from "./usage-support.js";

describeEachStore("the commands", ({ env: storeEnv }) => {
  it("list, show, export and total the calls of a running gateway", async () => {
    const env = await storeEnv();
    const { invoke, get, vendor, dir } = await startGateway({ env });
    vendor.always("Red \u001b[31m");
    const { id } = (await invoke(chat("About Aroha Ngata"))).body;
    await invoke({ ...ROSTER_CALL, payload: {} });
    const run = async (...args) => (await tiergate([...args, "--dir", dir], { env })).stdout;

    expect(JSON.parse(await run("calls", "list", "--json", "--limit", "1"))).toEqual(
      (await get("/llm/calls?limit=1")).body,
    );
    const shown = await run("calls", "show", id);
    expect(shown).toMatch(/COST +\$0.00002\n.*About \[PERSON_1\].*--- answer ---\nRed \uFFFD/s);
    expect((await run("calls", "export", "--status", "ok")).trim().split("\r\n")).toEqual([
      expect.stringMatching(/^id,time,/),
      expect.stringContaining(id),
    ]);
    expect(await run("usage", "--by", "task")).toMatch(/chat.general.v1 +1 +0.0% +10 +5 +\$0.00002.*Total +2 +50.0%/s);
  });

  it("follow the log, with slow calls too and none twice", async () => {
    const env = await storeEnv();
    const { gateway, dir } = await startGateway({ env });
    const secondsAgo = (seconds, more = {}) => ({ time: new Date(Date.now() - seconds * 1000).toISOString(), ...more });
    const [, last] = await logCalls(gateway.store, [secondsAgo(2), secondsAgo(1)]);
    const args = [CLI, "calls", "tail", "--dir", dir, "--json", "--limit", "1", "--module", "app"];
    const { output, kill } = startProcess(process.execPath, args, { env });
    const printed = () =>
      output.stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line).id);
    await expect.poll(printed).toEqual([last.id]);
    const [fresh, slow] = await logCalls(gateway.store, [
      secondsAgo(0),
      secondsAgo(300),
      secondsAgo(0, { module: "other" }),
    ]);
    await expect.poll(() => printed().sort()).toEqual([slow.id, last.id, fresh.id]);
    expect((await kill("SIGINT")).code).toBe(0);
  });
});

it.each([
  [["calls", "list", "--from", "yesterday"], 2, /--from: expected a date/],
  [["usage", "--by", "colour"], 2, /--by: .*"module"/],
  [["calls", "show", "nothing"], 1, /no call with that id/],
])("explain %j", async (args, code, message) => {
  const result = await tiergate([...args, "--dir", gatewayFolder()]);
  expect([result.code, result.stderr]).toEqual([code, expect.stringMatching(message)]);
});
