import { expect, it } from "vitest";
import { serve, tiergate } from "../../support/cli.js";
import { key } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";
import { configFile, enforcingGateway, KEYS, signingEnv } from "../support.js";

describeEachStore("the approval rules", ({ env: storeEnv }) => {
  it("are audited whenever a start or a reload changes them, and only then", async () => {
    const { dir, env, stop } = await enforcingGateway({ env: await storeEnv() });
    await stop();
    const audit = async (...args) => (await tiergate(["audit", ...args, "--dir", dir], { env })).stdout;
    const recorded = async () =>
      JSON.parse(await audit("list", "--json"))
        .entries.filter(({ action }) => action === "approval_rules_set")
        .map(({ details }) => details);
    const restart = async (files, settings = {}) => {
      writeFiles(dir, files);
      await (await serve(dir, { env: { ...env, ...settings } })).kill();
      return recorded();
    };
    writeFiles(dir, configFile({}));
    const running = await serve(dir, { env });
    writeFiles(dir, configFile({ enforce: true }));
    await expect.poll(() => running.output.stdout).toContain("Reloaded");
    await running.kill("SIGTERM");
    expect(await restart({})).toMatchObject([
      { on: "reload", changes: ["governance.enforce was turned on."] },
      { on: "start", changes: ["governance.enforce is off."] },
    ]);

    const keys = KEYS.map((entry) => (entry.name === "tech" ? key("mine", ["tech_lead"], { name: "tech" }) : entry));
    const [latest] = await restart(configFile({ situation_approvals: ["tech_lead"] }, keys), signingEnv());
    expect(latest).toMatchObject({ on: "start", enforce: false });
    expect(latest.changes.map((change) => change.replace(/[0-9a-f]{16}/, "HASH"))).toEqual([
      "governance.enforce was turned off.",
      "Removed the need for a clinical_lead to approve situation templates.",
      'Removed the tech_lead key of "tech" (HASH).',
      "Removed the trusted signing key HASH.",
      'Added the tech_lead key of "tech" (HASH).',
      "Added the trusted signing key HASH.",
    ]);
    expect(await audit("list")).toContain("On start: governance.enforce was turned off.");
    expect(await audit("verify")).toContain("The log is whole");
  });
});
