import { describe, expect, it } from "vitest";
import { redact, sent, value, wording } from "./support.js";

const redactJson = async (data) => JSON.parse(await redact(JSON.stringify(data)));

describe("JSON", () => {
  it("goes by the names of fields, and keeps what the task needs", async () => {
    const shift = {
      shift_id: "SH-20431",
      start: "2025-03-03T07:00:00+11:00",
      ratio: "1:3",
      staff_id: 17,
      cost: 123456782,
    };
    const care = {
      suburb: "Yarrawonga",
      medications: [{ name: "Zavrix" }],
      task_name: "Rose Garden Walk",
      cover: { worker: "TBC" },
    };
    const person = {
      name: "hope day",
      dob: "1988-07-14",
      mobile: 412345678,
      ndisNumber: "999888777",
      address: "7 Kingsway",
    };
    expect(await redactJson({ ...shift, ...care, client: person })).toEqual({
      ...shift,
      ...care,
      client: {
        name: "[PERSON_1]",
        dob: "[DOB_1]",
        mobile: "[PHONE_1]",
        ndisNumber: "[NDIS_1]",
        address: "[ADDRESS_1]",
      },
    });
  });

  it.each([
    [
      { dob: { day: 4, month: 3, year: 1980, verified: "yes" } },
      { dob: { day: "[DOB_1]", month: "[DOB_2]", year: "[DOB_3]", verified: "yes" } },
    ],
    [
      { address: { street_number: "12", street_name: "Wattle", suburb: "Dubbo", postcode: 2830 } },
      { address: { street_number: "[ADDRESS_1]", street_name: "[ADDRESS_2]", suburb: "Dubbo", postcode: 2830 } },
    ],
    [
      [
        { label: "Date of birth", value: "04/03/1981" },
        { label: "Shift date", value: "05/03/2030" },
      ],
      [
        { label: "Date of birth", value: "[DOB_1]" },
        { label: "Shift date", value: "05/03/2030" },
      ],
    ],
    [
      [
        ["Date of birth", "Shift", "Password"],
        ["1980-03-04", "2030-03-05", "tulip99"],
        [null, "am", "ivy"],
      ],
      [
        ["Date of birth", "Shift", "Password"],
        ["[DOB_1]", "2030-03-05", "[SECRET_1]"],
        [null, "am", "[SECRET_2]"],
      ],
    ],
  ])("reads a value in parts, under a label or under a heading: %j", async (data, redacted) => {
    expect(await redactJson(data)).toEqual(redacted);
  });

  it("redacts keys, and the items of a list", async () => {
    expect(await redactJson({ "Aroha Ngata": "am", staff: ["tom lee", "Kiri"], startTime: "07:00" })).toEqual({
      "[PERSON_1]": "am",
      staff: ["[PERSON_2]", "[PERSON_3]"],
      startTime: "07:00",
    });
  });

  it("matches decoded values, and leaves the layout alone", async () => {
    const text = '{\n  "note": "said \\"Zo\\u00eb Ngata\\"\\n0412\\u0020345 678",\n  "n": 1.50\n}';
    expect(await redact(text)).toBe('{\n  "note": "said \\"[PERSON_1]\\"\\n[PHONE_1]",\n  "n": 1.50\n}');
  });

  it("reads JSON inside a JSON string, and JSON a line", async () => {
    const { inner } = await redactJson({ inner: JSON.stringify({ surname: "day" }) });
    expect(JSON.parse(inner)).toEqual({ surname: "[PERSON_1]" });
    expect(await redact('{"surname":"day"}\n{"surname":"long"}')).toBe(
      '{"surname":"[PERSON_1]"}\n{"surname":"[PERSON_2]"}',
    );
  });

  it("reads broken JSON as prose", async () => {
    expect(await redact('{"name": "aroha ngata", "phone": "0412 345 678')).toBe(
      '{"name": "[PERSON_1]", "phone": "[PHONE_1]',
    );
    expect(await redact("[0412 345 678]")).toBe("[[PHONE_1]]");
  });

  it("keeps apart two people whose first names are the same", async () => {
    const rows = ["Smith", "Lee"].map((last_name) => ({ first_name: "John", last_name }));
    expect(await redactJson(rows)).toEqual([
      { first_name: "[PERSON_1b]", last_name: "[PERSON_1]" },
      { first_name: "[PERSON_2]", last_name: "[PERSON_2b]" },
    ]);
  });

  it("splits a field that lists people, and keeps what is said beside a name", async () => {
    expect(await redactJson({ attendees: "Mr Tom Lee (son) and Aroha Ngata", client: "refused lunch" })).toEqual({
      attendees: "Mr [PERSON_1] (son) and [PERSON_2]",
      client: "refused lunch",
    });
  });
});

describe("tables", () => {
  it.each([",", ";", "\t"])("reads columns parted by %j", async (delimiter) => {
    const table = (rows) => rows.map((row) => row.join(delimiter)).join("\r\n");
    const header = ["Client Name", "D.O.B.", "Shift date", "Suburb"];
    expect(await redact(table([["Week 9"], header, ['"day, hope"', "1/2/1980", "3/3/2025", "Yarrawonga"]]))).toBe(
      table([["Week 9"], header, ['"[PERSON_1]"', "[DOB_1]", "3/3/2025", "Yarrawonga"]]),
    );
  });

  it("reads a Markdown table", async () => {
    const table = (name) => `| Worker | Shift |\n| --- | --- |\n| ${name} | am |`;
    expect(await redact(table("grace long"))).toBe(table("[PERSON_1]"));
  });
});

describe("placeholders", () => {
  it("goes by a placeholder's name or declared type", async () => {
    const segments = [value("sky", "CLIENT_NAME"), wording(": "), value("Morning Routine", "TASK_NAME"), wording(", ")];
    expect(await sent([...segments, value("big red", "WHO_ELSE", { pii: "PERSON" })])).toBe(
      "[PERSON_1]: Morning Routine, [PERSON_2]",
    );
  });

  it("takes the template's wording as context, and never changes it", async () => {
    const segments = [
      wording("Ask Reggie Jones. Date of birth: "),
      value("1/2/1980", "A"),
      wording(". Shift: "),
      value("1/2/2025", "B"),
    ];
    expect(await sent(segments)).toBe("Ask Reggie Jones. Date of birth: [DOB_1]. Shift: 1/2/2025");
  });

  it("finds a value split over two placeholders", async () => {
    expect(await sent([value("0412", "AREA"), wording("-"), value("345678", "NUM")])).toBe("[PHONE_1]");
    expect(await sent([value("Aroha", "FIRST"), wording(" "), value("Day", "LAST")])).toBe("[PERSON_1]");
  });

  it("sees through the tags around untrusted values, and keeps them", async () => {
    const wrapped = (text) => [wording("<untrusted>"), value(text), wording("</untrusted>")];
    expect(await sent([wording("MRN: "), ...wrapped("4471"), wording("-"), ...wrapped("22")])).toBe(
      "MRN: <untrusted>[ID_1]</untrusted><untrusted></untrusted>",
    );
  });

  it("does not join values across tiers", async () => {
    const segments = [
      value("Aroha"),
      wording(" ", { tier: "welfare" }),
      value("Ngata", undefined, { tier: "welfare" }),
    ];
    expect(await sent(segments)).toBe("[PERSON_1] [PERSON_2]");
  });
});
