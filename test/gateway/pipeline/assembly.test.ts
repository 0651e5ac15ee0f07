import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { assertTiersIntact } from "../../../src/gateway/pipeline/steps/check-input.js";
import { sha256 } from "../../../src/platform/sha256.js";
import { chat, ROSTER_CALL, startGateway, task, template } from "../../support/gateway.js";

const FOOTER = "If you are uncertain, respond with `NEED_CLARIFICATION`.";
const BARE = {
  "prompts/system": null,
  "prompts/welfare": null,
  "prompts/situation": null,
  ...template("system", "prime_directives", "Be safe."),
};
const snippet = (id, frontMatter) => template("welfare", id, `${id}.`, frontMatter);

it("stacks the tiers in one order, whatever the request's", async () => {
  const files = {
    ...BARE,
    ...template("system", "aaa", "Old.", { version: "1.0" }),
    ...template("system", "aaa", "Serve {{SITE}}.", { version: "1.1" }),
    ...task("a_b", "Do it.{{CALM}}"),
    ...snippet("calm", { style_token: "CALM" }),
    ...snippet("brief", { style_token: "BRIEF" }),
    ...snippet("unasked", { style_token: "UNASKED" }),
    ...snippet("zfirst", { attach: [{ task: "a.*", priority: 1 }] }),
    ...snippet("alast", { attach: [{ task: "a.b.v1", priority: 200 }] }),
    ...snippet("elsewhere", { attach: [{ task: "x.*" }] }),
  };
  const { invoke, sent, calls } = await startGateway({ files });
  for (const style_tokens of [["BRIEF"], ["CALM", "BRIEF", "BRIEF"]]) {
    await invoke({ task_key: "a.b.v1", payload: { SITE: "the north", UNUSED: "secret" }, style_tokens });
    expect(sent()).toEqual([
      { role: "system", content: "Be safe.\n\nServe the north." },
      { role: "user", content: `Do it.\n\nzfirst.\n\nbrief.\n\ncalm.\n\nalast.\n\n${FOOTER}` },
    ]);
    expect((await calls())[0].style_tokens).toEqual(["BRIEF", "CALM"]);
  }
});

it("puts a task's system text, examples, messages and history in their places", async () => {
  const messages = {
    rules: { role: "system", body: "Be {{TONE}}." },
    opener: { role: "assistant", file: "a_b/opener.md" },
  };
  const files = {
    ...BARE,
    ...task("a_b", "{{Q}}", { messages, examples: [{ input: "2+2", output: { sum: 4 } }] }),
    "prompts/situation/a_b/opener.md": "Ready.\n",
  };
  const { invoke, sent, preview } = await startGateway({ files });
  await invoke({
    task_key: "a.b.v1",
    payload: { TONE: "brief", Q: "3+3" },
    history: [{ role: "user", content: "hello" }],
  });
  expect(sent().map(({ role, content }) => [role, content])).toEqual([
    ["system", "Be safe."],
    ["system", expect.stringMatching(/that message wins\.\n\nBe brief\.$/)],
    ["user", "2+2"],
    ["assistant", '{"sum":4}'],
    ["assistant", "Ready."],
    ["user", "hello"],
    ["user", `3+3\n\n${FOOTER}`],
  ]);

  const one = await preview({ task_key: "a.b.v1", payload: { TONE: "kind to jo@example.org" }, entrypoint: "rules" });
  expect(one.body).toMatchObject({
    messages: [{ role: "system", content: "Be kind to [EMAIL_1]." }],
    input_schema: { required: ["TONE"] },
  });
  expect((await preview({ task_key: "a.b.v1", entrypoint: "x" })).body.error.details.entrypoints).toEqual([
    "rules",
    "opener",
  ]);
});

it("gives hashes that follow the documented recipes, and previews just what it sends", async () => {
  const { invoke, preview, sent, dir, calls, vendor } = await startGateway();
  const call = chat("Ring 0412 345 678", { style_tokens: ["PLAIN"] });
  const previewed = (await preview(call)).body;
  expect([vendor.requests, await calls()]).toEqual([[], []]);

  const { body } = await invoke(call);
  const stacked = ["system/prime_directives", "situation/chat_general", "welfare/plain_language"].map(
    (name) => `prompts/${name}.v1.md`,
  );
  expect(body.template_hash).toBe(
    sha256(stacked.map((file) => `${sha256(readFileSync(join(dir, file)))}  ${file}\n`).join("")),
  );
  expect(body.render_hash).toBe(sha256(JSON.stringify(sent())));
  expect(previewed).toMatchObject({
    messages: sent(),
    template_hash: body.template_hash,
    render_hash: body.render_hash,
    redactions: { PHONE: 1 },
  });
});

it("reads a template saved on Windows like the plain one", async () => {
  const [[file, text]] = Object.entries(task("a_b", "One\n{{#A}}\ntwo\n{{/A}}\nthree"));
  const previews = [];
  for (const saved of [text, `\uFEFF${text.replaceAll("\n", "\r\n")}`, Buffer.from(`\uFEFF${text}`, "utf16le")]) {
    const { preview } = await startGateway({ files: { [file]: saved } });
    previews.push((await preview({ task_key: "a.b.v1", payload: { A: true } })).body);
  }
  expect(previews[0].messages[1].content).toContain("One\ntwo\nthree");
  expect(previews.slice(1)).toEqual([previews[0], previews[0]]);
});

it("tells the time in the configured zone, at the end of the prompt", async () => {
  const { invoke, sent } = await startGateway({ config: { timezone: "Australia/Perth" } });
  await invoke(ROSTER_CALL);
  const [, time] = /(\S+\+08:00)\n\nIf you are uncertain/.exec(sent()[1].content);
  expect(Math.abs(Date.parse(time) - Date.now())).toBeLessThan(60_000);
});

it("brings an advisory only with an untrusted value, and redacts a declared one everywhere", async () => {
  const variables = { NOTE: { trusted: false, required: false }, WHO: { pii: "PERSON" } };
  const { invoke, sent } = await startGateway({ files: task("a_b", "{{WHO}}: {{NOTE}}", { variables }) });
  await invoke({ task_key: "a.b.v1", payload: { WHO: "summer sky" } });
  expect(sent()[0].content).not.toContain("untrusted");
  await invoke({ task_key: "a.b.v1", payload: { WHO: "summer sky", NOTE: "saw summer sky" } });
  expect(sent()[0].content).toContain("untrusted");
  expect(sent()[1].content).toContain("[PERSON_1]: <untrusted>saw [PERSON_1]</untrusted>");
});

it("answers with the redacted prompt when no provider is usable", async () => {
  const { invoke, stream, calls } = await startGateway({ offline: true });
  const { body } = await invoke(ROSTER_CALL);
  expect(body).toMatchObject({ status: "dry_run", provider: "offline", cost_usd: 0, redactions: { PERSON: 1 } });
  expect(body.text).toContain('[{"name":"[PERSON_1]","shift":"am"}]');
  expect((await stream(ROSTER_CALL)).text.endsWith(FOOTER)).toBe(true);
  expect((await calls()).map(({ status }) => status)).toEqual(["dry_run", "dry_run"]);
});

it.each([
  ["system_tier", "First! Be safe with x. Always.", FOOTER],
  ["system_tier", "Be safe with x.", FOOTER],
  ["footer", "Be safe with x. Always.", `${FOOTER} Or not.`],
])("sends nothing when the %s is not whole", (rule, system, user) => {
  const tier = [
    [
      { text: "Be safe with ", origin: "template" },
      { text: "y", origin: "value" },
      { text: ". Always.", origin: "template" },
    ],
  ];
  const check = (first, last) => () =>
    assertTiersIntact(
      {
        messages: [
          { role: "system", content: first },
          { role: "user", content: last },
        ],
      },
      tier,
    );
  expect(check("Be safe with x. Always.", FOOTER)).not.toThrow();
  expect(check(system, user)).toThrow(expect.objectContaining({ code: "DIRECTIVE_VIOLATION", details: { rule } }));
});
