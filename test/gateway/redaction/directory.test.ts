import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compilePolicy } from "../../../src/gateway/policy/policy.js";
import { defaults, policyOf, redact } from "./support.js";

const withFile = (name, text) => policyOf(`pii: { directory: ${name} }`, { [`config/${name}`]: text });
const NOTE = "River Stone is in. Stone left early. Kicked a stone. File K-77310.";

describe("the directory", () => {
  it.each([
    ["people.csv", "name,member no\nRiver Stone,K-77310\n"],
    ["people.csv", 'Participants;;\n;;\nSurname;First Name;Member No.\n"Stone";River;K-77310\n;;\n'],
    ["people.csv", 'sep=,\nClient,MRN\n"Stone, River",K-77310'],
    ["people.tsv", "Full name\tMRN\nRiver Stone\tK-77310"],
    ["people.json", '[{"firstName": "River", "lastName": "Stone", "mrn": "K-77310"}]'],
    ["people.json", '{"people": ["River Stone", {"name": "Al Li", "guardian": {"mrn": "K-77310"}}]}'],
  ])("reads %s: %j", async (name, text) => {
    expect(await redact(NOTE, {}, withFile(name, text))).toBe(
      "[PERSON_1] is in. [PERSON_1b] left early. Kicked a stone. File [ID_1].",
    );
  });

  it.each([
    ...["first-names", "preferred", "printed-by", "semicolons", "surname-given", "two-tables"].map((name) => [
      name,
      "vik is away. Drove to Tjandra",
      /vik|tjandra/i,
    ]),
    ...["first-last", "guardian", "phone-as-number", "titles"].map((name) => [
      name,
      "met river stone, sun li and tjarra long",
      /river|stone|sun|tjarra|long/,
    ]),
    ["phone-as-number", "it is 98761234", /98761234/],
  ])("hides the people of %s in %j", async (name, text, hidden) => {
    const policy = withFile("p.csv", readFileSync(`test/fixtures/directories/${name}.csv`, "utf8"));
    expect(await redact(text, {}, policy)).not.toMatch(hidden);
  });

  it("finds what the detectors alone would not", async () => {
    expect(await redact(NOTE, {}, defaults)).toContain("K-77310");
    expect(await redact("gave it to him and then tuala", {}, withFile("p.csv", "name\nSefa Tuala"))).toBe(
      "gave it to him and then [PERSON_1]",
    );
  });

  it("finds a listed name in lower case, though both its words are common ones", async () => {
    expect(await redact("keys: mark green.", {}, withFile("p.csv", "name\nMark Green"))).toBe("keys: [PERSON_1].");
  });

  it("leaves ordinary words alone, though people are named like them", async () => {
    const note = "Will need care all day. Care plan is in the green folder. Long walk in May.";
    expect(await redact(note, {}, withFile("p.csv", "name\nWill Care\nMay Green\nAl Long\nJo Day"))).toBe(note);
  });

  it.each([
    ["people.csv", "Aroha Ngata,0412345678\nTom Lee,0498765432", /people.csv:1: A name stands here with no header/],
    ["people.csv", 'name\n"Aroha Ngata\nTom Lee', /people.csv:\d: A quotation mark/],
    ["people.json", '[{"name": Aroha}]', /people.json:1: This is not a JSON list/],
    ["people.json", '[{"x": "Aroha Ngata"}]', /No column or key/],
  ])("refuses a faulty %s without quoting it", (name, text, message) => {
    expect(() => withFile(name, text)).toThrow(message);
    expect(() => withFile(name, text)).not.toThrow(/Aroha/);
  });

  it("says when the file is missing", () => {
    expect(() => policyOf("pii:\n  directory: people.csv")).toThrow(
      "config/policy.yaml:2: There is no file config/people.csv.",
    );
  });

  it("is indexed again only when its text changes", () => {
    const files = (text) =>
      new Map(Object.entries({ "config/policy.yaml": "pii: { directory: p.csv }", "config/p.csv": text }));
    const first = compilePolicy(files("name\nAl Li"));
    expect(compilePolicy(files("name\nAl Li"), first).directory).toBe(first.directory);
    expect(compilePolicy(files("name\nAl Lu"), first).directory).not.toBe(first.directory);
  });
});
