import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { defaults, draftOf, value, wording } from "./support.js";

const SEEDED = { seed: 3, numRuns: 400 };
const AWKWARD = 'Sean "Red" O\'Neil';
const known = [{ type: "PERSON", value: AWKWARD }];
const begin = (scope = {}) => defaults.redactor.begin(scope);

const piece = fc.oneof(
  fc.constantFrom(
    "Aroha Ngata",
    "aroha",
    "NGATA",
    "Mr Lee",
    "Mrs Lee",
    "0412 345 678",
    "０４１２３４５６７８",
    "a@b.org",
  ),
  fc.constantFrom("12 Smith St", "DOB 1/2/1980", "MRN: 12345", "Zo\u200bë", "王小明", "password: $&x1"),
  fc.constantFrom(
    "[PERSON_1]",
    "PERSON_2",
    "[person_1b]",
    "[PHONE_1",
    "[PERSON 1]",
    "\\[PERSON\\_2\\]",
    "[ person_1 ]",
    "\\",
    "%20",
    "\u001b[0m",
    "&amp;",
    "e\u0301",
    "PERSON_",
    "1",
    "[",
    "]",
    "_",
    "\\n",
    " ",
    ", ",
    "\n",
    "😀",
  ),
  fc.string({ unit: "grapheme", maxLength: 4 }),
);
const prose = fc.array(piece, { maxLength: 14 }).chain((pieces) => fc.constantFrom(pieces.join(""), pieces.join(" ")));

function streamed(redaction, text, sizes, json?) {
  const restorer = redaction.restorer(json);
  let result = "";
  for (let at = 0, turn = 0; at < text.length; turn++) {
    const end = at + sizes[turn % sizes.length];
    result += restorer.push(text.slice(at, end));
    at = end;
  }
  return result + restorer.end();
}

describe("properties", () => {
  it("restores any text exactly", () =>
    fc.assert(
      fc.asyncProperty(prose, async (text) => {
        const redaction = begin();
        expect(redaction.restore(await redaction.text(text))).toBe(text);
      }),
      SEEDED,
    ));

  it("restores any prompt exactly", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(prose, fc.constantFrom("", " ", "-", ": "), fc.constantFrom("NOTE", "surname", "phone"))),
        async (parts) => {
          const segments = parts.flatMap(([text, gap, field]) => [value(text, field), wording(gap)]);
          const redaction = begin();
          const { messages } = await redaction.prompt(draftOf(segments));
          expect(redaction.restore(messages[1].content)).toBe(segments.map(({ text }) => text).join(""));
        },
      ),
      SEEDED,
    ));

  it("keeps JSON valid, and restores it exactly", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(
          fc.dictionary(fc.oneof(fc.constantFrom("name", "password"), prose), fc.oneof(prose, fc.constant(AWKWARD))),
        ),
        async (data) => {
          const redaction = begin({ known });
          const redacted = await redaction.text(JSON.stringify(data));
          expect(JSON.parse(redacted)).toHaveLength(data.length);
          expect(redaction.restore(redacted)).toBe(JSON.stringify(data));
        },
      ),
      { ...SEEDED, numRuns: 150 },
    ));

  it("restores a stream as it does the whole", async () => {
    const redaction = begin({ known });
    await redaction.text(`${AWKWARD}, Sean, Aroha Ngata, 0412 345 678`);
    const answer = fc.array(
      fc.oneof(
        piece,
        fc.constantFrom(
          '{"a":"',
          '"}',
          "PERSON_1",
          "[PHONE_1]",
          "[ PERSON",
          "\\_1",
          " 1 ]",
          "\\]",
          "b",
          "A".repeat(70),
        ),
      ),
      { maxLength: 20 },
    );
    fc.assert(
      fc.property(
        answer,
        fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 }),
        fc.boolean(),
        (pieces, sizes, json) => {
          expect(streamed(redaction, pieces.join(""), sizes, json)).toBe(redaction.restore(pieces.join(""), json));
        },
      ),
      { ...SEEDED, numRuns: 2000 },
    );
  });
});

describe("restoring", () => {
  it.each([
    ["PERSON_1 and [person_1]'s bag", `${AWKWARD} and ${AWKWARD}'s bag`],
    ["PERSON_12, [PERSON_1c] and XPERSON_1", "PERSON_12, [PERSON_1c] and XPERSON_1"],
    ['He said "[PERSON_1]".', `He said "${AWKWARD}".`],
    [
      'Here:\n```json\n{"who": "a\\nPERSON_1"}\n```\n[PERSON_1]',
      `Here:\n\`\`\`json\n{"who": ${JSON.stringify(`a\n${AWKWARD}`)}}\n\`\`\`\n${AWKWARD}`,
    ],
  ])("%j", async (answer, restored) => {
    const redaction = begin({ known });
    expect(await redaction.text(AWKWARD)).toBe("[PERSON_1]");
    expect(redaction.restore(answer)).toBe(restored);
  });

  it.each([
    "[PERSON\\_1]",
    "\\[PERSON\\_1\\]",
    "\\[PERSON_1\\]",
    "\\\\[PERSON\\\\_1\\\\]",
    "[ PERSON_1 ]",
    "[PERSON 1]",
    "[Person-1]",
    "[PERSON1]",
    "[PERSON\u00a01]",
    "PERSON\\_1",
  ])("reads %s as a token, in a stream too, and leaves it alone in the input", async (token) => {
    const redaction = begin();
    await redaction.text("Tom Lee");
    const answer = `Ask ${token}, [or see ${token}].`;
    expect([redaction.restore(answer), streamed(redaction, answer, [1])]).toEqual(
      Array(2).fill("Ask Tom Lee, [or see Tom Lee]."),
    );
    const other = begin();
    expect(other.restore(await other.text(`Tom Lee wrote ${token}`))).toBe(`Tom Lee wrote ${token}`);
  });

  it("passes plain words on at once", async () => {
    const redaction = begin();
    await redaction.text("Tom Lee");
    const restorer = redaction.restorer();
    expect(["Ask ", "[PER", "SON_1] now"].map((chunk) => restorer.push(chunk))).toEqual(["Ask ", "", "Tom Lee now"]);
  });

  it("leaves a look-alike in the prompt alone, even after an earlier text took its number", async () => {
    const redaction = begin();
    await redaction.text("Tom Lee");
    const { messages } = await redaction.prompt(draftOf([value("[PERSON_1] is not Tom Lee")]));
    expect(messages[1].content).toBe("[PERSON_1] is not [PERSON_2]");
    expect(redaction.restore(messages[1].content)).toBe("[PERSON_1] is not Tom Lee");
  });
});

it("leaves a token that was cut off, since it may be the start of another", async () => {
  const redaction = defaults.redactor.begin({});
  await redaction.text("Aroha Ngata");
  const restorer = redaction.restorer();
  const answer = "[PERSON_1, PERSON_1 and [PERSON_1";
  const streamed = [...answer].map((character) => restorer.push(character)).join("") + restorer.end();
  expect([redaction.restore(answer), streamed]).toEqual(Array(2).fill("[Aroha Ngata, Aroha Ngata and [PERSON_1"));
});
