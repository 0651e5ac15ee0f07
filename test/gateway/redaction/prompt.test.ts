import { describe, expect, it } from "vitest";
import { defaults, draftOf, policyOf, redact, sent, value, wording } from "./support.js";

const begin = (scope = {}) => defaults.redactor.begin(scope);

describe("a prompt", () => {
  it("keeps unchanged segments as they are, and drops the hash of a changed one", async () => {
    const segments = [
      wording("Notes: ", { ref: "a" }),
      value("calm day", "A"),
      wording("\n"),
      value("Tom Lee", "B", { ref: "b" }),
    ];
    const { messages } = await begin().prompt(draftOf(segments));
    expect(messages[1].segments.map((segment, index) => segment === segments[index])).toEqual([
      true,
      true,
      true,
      false,
    ]);
    expect(messages[1].segments[3]).toEqual(value("[PERSON_1]", "B"));
  });

  it("has a notice in the system message only when it holds tokens", async () => {
    const tiers = async (text) =>
      (await begin().prompt(draftOf([value(text)]))).messages[0].segments.map(({ tier }) => tier);
    expect(await tiers("Tom Lee")).toEqual(["system", "notice"]);
    expect(await tiers("a calm day")).toEqual(["system"]);
  });

  it("redacts tool calls and a request's tools, and keeps their plumbing", async () => {
    const call = {
      id: "call_Ab3dEf6hIj9kLm2nOp5qRs8t",
      name: "Notify",
      arguments: '{"client":"Tom Lee"}',
      thought_signature: "Qm9i",
    };
    const tool = (name, phone) => ({
      name: "Notify",
      description: `Rings ${phone}.`,
      parameters: {
        type: "object",
        properties: { Kms: { type: "integer", default: 5 }, who: { enum: [name], default: name } },
        required: ["Kms"],
      },
    });
    const taskTool = { name: "ask", description: "Asks Reggie Jones." };
    const draft = draftOf([], { taskTools: [taskTool], requestTools: [tool("Tom Lee", "0412 345 678")] });
    draft.messages.push({ role: "assistant", segments: [], toolCalls: [call] });
    const { messages, tools } = await begin().prompt(draft);
    expect(messages[2].toolCalls).toEqual([{ ...call, arguments: '{"client":"[PERSON_1]"}' }]);
    expect(tools).toEqual([taskTool, tool("[PERSON_1]", "[PHONE_1]")]);
  });

  it("keeps its tokens when the model's answer is sent back for repair", async () => {
    const redaction = begin();
    const draft = draftOf([value("Tom Lee")]);
    await redaction.prompt(draft);
    const answer = { role: "assistant", segments: [value('{"surname":"[PERSON_1]","with":"Kiri Ngata"}')] };
    const { messages } = await redaction.prompt({ ...draft, messages: [...draft.messages, answer] });
    expect(messages.slice(1).map(({ content }) => content)).toEqual([
      "[PERSON_1]",
      '{"surname":"[PERSON_1]","with":"[PERSON_2]"}',
    ]);
  });
});

describe("people", () => {
  it("gives one person one number, and the fullest form the plain token", async () => {
    const redaction = begin();
    expect(await redaction.text("Aroha rang. Later Aroha Ngata came, and ngata left. Ms Ngata, A. Ngata, Aroha.")).toBe(
      "[PERSON_1b] rang. Later [PERSON_1] came, and [PERSON_1c] left. Ms [PERSON_1d], [PERSON_1e], [PERSON_1b].",
    );
    expect(redaction.counts()).toEqual({ PERSON: 1 });
  });

  it.each([
    ["Mary Anne Jones", "Anne Jones", 2],
    ["Sarah Smith", "Sarah Smith-Jones", 2],
    ["Mohammed Ali Khan", "Ali Khan", 2],
    ["James Thomas", "Thomas James", 2],
    ["James Thomas", "Thomas, James", 1],
    ["Aroha Ngata", "NGATA Aroha", 1],
    ["Mary Anne Jones", "Mary Jones", 1],
    ["Jones, Mary Anne", "Mary Jones", 1],
    ["Sarah Smith-Jones", "Smith-Jones", 1],
    ["Anneke de Vries", "de Vries", 1],
  ])("counts %s and %s as %i", async (first, second, people) => {
    const redaction = begin();
    await redaction.text(JSON.stringify([{ full_name: first }, { full_name: second }]));
    expect(redaction.counts()).toEqual({ PERSON: people });
  });

  it("never gives two people one token", async () => {
    expect(await redact("John Smith met John Lee. John left. Smith stayed.")).toBe(
      "[PERSON_1] met [PERSON_2]. [PERSON_3] left. [PERSON_1b] stayed.",
    );
    expect(await redact("Mr Lee and Mrs Lee")).toBe("Mr [PERSON_1] and Mrs [PERSON_2]");
  });

  it("gives one phone number one number, however it is written", async () => {
    expect(await redact("0412 345 678, +61412345678 or 0498 765 432")).toBe("[PHONE_1], [PHONE_1b] or [PHONE_2]");
  });

  it("finds a known person by either name, and leaves the same words alone", async () => {
    const known = [
      { type: "PERSON", value: "Will Day" },
      { type: "ID", value: "77-31-942" },
    ];
    expect(
      await redact("Will need a lift. It will be a long day. Day said so to will day. See 7731942.", { known }),
    ).toBe("Will need a lift. It will be a long day. [PERSON_1b] said so to [PERSON_1]. See [ID_1].");
  });

  it("knows the people of the payload, even when the template leaves them out", async () => {
    const payload = { client: { first_name: "Sky", last_name: "Long" } };
    expect(await sent([value("Long was calm; sky said so.")], { payload })).toBe(
      "[PERSON_1] was calm; [PERSON_1b] said so.",
    );
  });

  it("joins a name to its fuller form in a later prompt", async () => {
    const redaction = begin();
    await redaction.text("Aroha");
    expect((await redaction.prompt(draftOf([value("Aroha Ngata")]))).messages[1].content).toBe("[PERSON_1b]");
  });
});

describe("actions", () => {
  const policy = policyOf(`
pii:
  actions: { CARD: block, PHONE: mask }
  tasks:
    transport.*: { ADDRESS: allow, PHONE: allow }
    transport.plan: { PHONE: tokenize }
  allow: [Reggie, Kirra Lodge]
  patterns: [{ type: CLIENT_REF, pattern: 'CL-\\d{3}' }]`);
  const text = "12 Smith St, 0412 345 678";

  it("takes the most specific action for each type", async () => {
    expect(await redact(text, {}, policy)).toBe("[ADDRESS_1], [PHONE]");
    expect(await redact(text, { taskKey: "transport.other.v1.0" }, policy)).toBe(text);
    expect(await redact(text, { taskKey: "transport.plan.v1.0" }, policy)).toBe("12 Smith St, [PHONE_1]");
  });

  it("blocks without quoting the value", async () => {
    const error = await redact("4111 1111 1111 1111", {}, policy).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: "DIRECTIVE_VIOLATION", details: { rule: "pii.CARD" } });
    expect(error.message).not.toContain("4111");
  });

  it("keeps allowed terms, but not a longer name, and finds custom patterns", async () => {
    expect(await redact("Reggie took Reggie Jones to kirra lodge, CL-042.", {}, policy)).toBe(
      "Reggie took [PERSON_1] to kirra lodge, [CLIENT_REF_1].",
    );
  });

  it("scrubs an answer without blocking or counting", async () => {
    const redaction = policy.redactor.begin({});
    await redaction.text("Tom Lee");
    expect(await redaction.scrub("Mr [PERSON_1], PERSON_1 and Kiri Ngata: 4111 1111 1111 1111")).toBe(
      "Mr [PERSON_1], PERSON_1 and [PERSON]: [CARD]",
    );
    expect(redaction.counts()).toEqual({ PERSON: 1 });
  });
});

describe("a large value", () => {
  it("may be redacted beside another of the same call", async () => {
    const redaction = begin();
    const texts = await Promise.all([3000, 2000].map((count) => redaction.text("Tom Lee, ".repeat(count))));
    expect(texts).toEqual([3000, 2000].map((count) => "[PERSON_1], ".repeat(count)));
  });

  it("is hidden whole when its type is declared", async () => {
    expect(await sent([value("some words ".repeat(9000), "A", { pii: "SECRET" })])).toBe("[SECRET_1] ");
  });

  it("is redacted at every offset, and lets other work run", async () => {
    const line = "Then Aroha Ngata rang 0412 345 678 from 12 Wattle Street again.\n";
    let otherWorkRan = false;
    setImmediate(() => (otherWorkRan = true));
    const lines = (await redact(line.repeat(6000))).trimEnd().split("\n");
    expect(new Set(lines)).toEqual(new Set(["Then [PERSON_1] rang [PHONE_1] from [ADDRESS_1] again."]));
    expect([lines.length, otherWorkRan]).toEqual([6000, true]);
  });
});
