import { parseEnv } from "node:util";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { serve, tiergate } from "../support/cli.js";
import { chat, matrixFor } from "../support/gateway.js";
import { read, tempDir, writeFiles } from "../support/temp-dir.js";
import { tempVendor } from "../support/temp-vendor.js";
import { commitAll, configFile, describeWithGit, GIT_ENV, git } from "./support.js";

const FILE = "prompts/welfare/plain_language.v1.1.md";
const NEW_WORDING = "Give one step at a time.";

describeWithGit("governance from end to end", () => {
  it("takes a welfare edit from a draft to the next call, and refuses one changed byte", {
    timeout: 300_000,
  }, async () => {
    const [work, deployed, vendor] = [tempDir(), tempDir(), await tempVendor()];
    const secrets = parseEnv((await tiergate(["signing-key"])).stdout);
    const env = { ...GIT_ENV, TIERGATE_PUBLIC_KEY: secrets.TIERGATE_PUBLIC_KEY };
    const run = async (...args) => {
      const { code, stdout, stderr } = await tiergate(args, { cwd: work, env });
      expect(code, stdout + stderr).toBe(0);
      return stdout;
    };
    await run("init");
    writeFiles(work, { ...configFile({ enforce: false }), "config/models.yaml": stringify(matrixFor(vendor)) });
    await git(work, "init", "--initial-branch=main");
    await commitAll(work);
    await git(deployed, "clone", work, ".");
    const gateway = await serve(deployed, { env: secrets });

    const as = (name, ...args) => run(...args, "--url", gateway.url, "--key", `${name}-key`);
    const push = async () => JSON.parse(await as("author", "sync", "push", "--json"));
    const approve = (name, { id, content_hash }) => as(name, "review", "approve", id, "--hash", content_hash);
    const health = async () => (await gateway.get("/healthz")).body;
    const nextCall = async () => {
      const { id } = (await gateway.as("app").invoke(chat("Hello", { style_tokens: ["PLAIN"] }))).body;
      const { release } = (await gateway.as("app").get(`/llm/calls/${id}`)).body;
      return { release, isNew: vendor.requests.at(-1).body.messages.at(-1).content.includes(NEW_WORDING) };
    };
    const deploy = async (ref) => {
      await git(deployed, "fetch", "--tags");
      await git(deployed, "checkout", "--detach", ref);
    };

    const first = await push();
    await approve("tech", first);
    await approve("clinical", first);
    await as("author", "sync", "pull");
    writeFiles(work, configFile({ enforce: true }));
    await commitAll(work);
    await run("release");
    await deploy("prompts-v1.0.0");
    await expect.poll(health).toMatchObject({ status: "ok", release: "prompts-v1.0.0" });

    await git(work, "switch", "--create", "plainer");
    await run("prompts", "draft", "PLAIN");
    writeFiles(work, { [FILE]: `${read(work, FILE)}${NEW_WORDING}\n` });
    await run("prompts", "publish", "PLAIN");
    const proposal = await push();
    expect(await as("clinical", "review", "show", proposal.id)).toContain(`+${NEW_WORDING}`);

    await approve("tech", proposal);
    await as("author", "sync", "pull");
    await commitAll(work);
    const lack = `${FILE}:1: This wording lacks the approval of clinical_lead.`;
    expect(await tiergate(["verify"], { cwd: work, env })).toMatchObject({
      code: 1,
      stdout: expect.stringContaining(lack),
    });
    await deploy("origin/plainer");
    await expect.poll(async () => (await health()).reload_error?.message).toContain(lack);
    expect(await nextCall()).toEqual({ release: "prompts-v1.0.0", isNew: false });

    await approve("clinical", proposal);
    await as("author", "sync", "pull");
    await commitAll(work);
    await git(work, "switch", "main");
    await git(work, "merge", "--no-ff", "--no-edit", "plainer");
    expect(await run("release")).toContain("Tagged prompts-v1.1.0");
    await deploy("prompts-v1.1.0");
    await expect.poll(nextCall).toEqual({ release: "prompts-v1.1.0", isNew: true });

    writeFiles(deployed, { [FILE]: read(deployed, FILE).replace("one step", "one stop") });
    await expect.poll(async () => (await health()).reload_error?.message).toContain(`${FILE}:1: This wording lacks`);
    expect(await nextCall()).toEqual({ release: "prompts-v1.1.0", isNew: true });

    await git(deployed, "checkout", "--force", "prompts-v1.0.0");
    await expect.poll(nextCall).toEqual({ release: "prompts-v1.0.0", isNew: false });
    expect(await run("audit", "verify", "--dir", deployed)).toContain("The log is whole");
  });
});
