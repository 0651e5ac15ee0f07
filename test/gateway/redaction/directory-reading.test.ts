import { readFileSync } from "node:fs";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readDirectory } from "../../../src/gateway/redaction/directory/directory.js";
import { LoadError } from "../../../src/platform/config/problem.js";
import { sheetXml, workbook, zipOf } from "./directory-support.js";

function read(content, extension = "csv") {
  const entries = { people: [], values: [], columns: new Set() };
  const [file, text] = Buffer.isBuffer(content) ? ["p.xlsx", content.toString("base64")] : [`p.${extension}`, content];
  readDirectory(file, text, {
    person: (names) => entries.people.push(names),
    value: (type, value) => entries.values.push([type, value]),
    column: (label) => entries.columns.add(label),
  });
  return entries;
}

/** Each person's forms are joined by " = ". */
const listed = (content, extension?) =>
  [...new Set(read(content, extension).people.map((names) => [...new Set(names)].join(" = ")))].join("; ");
const fixture = (name) => readFileSync(`test/fixtures/directories/${name}.csv`, "utf8");
const TWO = "Vik Rao; Tjandra Morris";
const THREE = "River Stone; Sun Li; Tjarra Long";

function expectRefusal(content, extension, message) {
  expect(() => read(content, extension)).toThrow(message);
  expect(() => read(content, extension)).not.toThrow(/Vik|Rao|Tjandra|Morris|Lee|Stone/);
}

describe("a table", () => {
  it.each([
    ["first-last", THREE],
    ["first-names", TWO],
    ["guardian", `Margaret Jones; ${THREE}`],
    ["phone-as-number", THREE],
    ["preferred", "Vikram Rao = Vik Rao; Margaret Morris = Tjandra Morris"],
    ["printed-by", TWO],
    ["semicolons", TWO],
    ["surname-given", TWO],
    ["titles", THREE],
    ["two-tables", `Ann Lee; ${TWO}`],
  ])("reads %s", (name, people) => expect(listed(fixture(name))).toBe(people));

  it.each([
    "Participants\nVik Rao\nTjandra Morris",
    "Name\nRao, Vik\nMorris, Tjandra",
    "sep=;\nName;Suburb\nVik Rao;Dubbo\nTjandra Morris;Alice Springs",
    "Surname, Given;DOB\nRao, Vik;3/04/1981\nMorris, Tjandra;3/04/1981",
    "| Name | Role |\n|---|---|\n| Vik Rao | Nurse |\n| Tjandra Morris | Driver |",
    "Name:,Phone:\nVik Rao,0412345678\nTjandra Morris,",
    "Participant,Funding\nVik Rao,Core\nTjandra Morris,Core",
    "Name,Role,Phone type\nVik Rao,Support Worker,Mobile\nVacant,Support Worker,\nTjandra Morris,Participant,Mobile",
    "Name,Notes\nVik Rao,Preferred name\nTjandra Morris,Check surname",
    "Name,Surname\nVik,Rao\nTjandra,Morris",
    "Surname,Other names\nRao,Vik\nMorris,Tjandra",
    "First name,Srnm\nVik,Rao\nTjandra,Morris",
    "Name, Suburb\nVik Rao, Dubbo\nTjandra Morris, Dubbo",
    "Father's Name,Child's First Name,Child's Last Name\nVik Rao,Tjandra,Morris",
    "Name,Emergency Contact Details\nVik Rao,Tjandra Morris: 0412345678",
    "Name,,Phone\nVik,Rao,0412345678\nTjandra,Morris,0412345679",
    "FIRSTNAME,LASTNAME\nVik,Rao\nTjandra,Morris",
    "clientfirstname,clientsurname\nVik,Rao\nTjandra,Morris",
    "EMP_FNAME,EMP_LNAME\nVik,Rao\nTjandra,Morris",
    "*Given Name(s),Family name (as on passport)\nVik,Rao\nTjandra,Morris",
    "Name (First),Name (Last)\nVik,Rao\nTjandra,Morris",
    "Client First Name,Surname,Last Review,First Aid\nVik,Rao,Overdue,Current\nTjandra,Morris,Done,Expired",
    "Employee Co./Last Name,First Name,Card ID\nRao,Vik,E1\nMorris,Tjandra,E2",
    "Name,House Name,Medication name,Plan name,Preferred language\nVik Rao,Kirra House,Epilim Chrono,Core,Hindi\nTjandra Morris,,,,",
    'Name,Address\nVik Rao,"12 Wattle St\nDubbo, NSW"\nTjandra Morris,"He said ""hi""\nand left"',
    "Participants,,\nKirra Care Pty Ltd,,Page 1\nReport name:,Active clients,\n,,\nNo,Client,DOB\n1,Vik Rao,\n2,Tjandra Morris,\n,,\nTotal,2,\nEnd of report,,",
    "Name,Phone\nVik Rao,1\nPage 1 of 2,\nName,Phone\nTjandra Morris,2\nTotal: 2,\nPrinted by:,Jo Bloggs,3/04/2026",
    `${"Report line\n".repeat(15)}Name,Phone\nVik Rao,1\nTjandra Morris,2`,
    "Name,Phone\nVik Rao,0412345678\nNDIS No,Participant\n430000001,Tjandra Morris",
    "Name,Phone\nVik Rao,0412345678\n\nStaff\nWing,Surname,First name\nEast,Morris,Tjandra",
    "Participant,,Guardian,\nFirst,Last,First,Last\nVik,Rao,Tjandra,Morris",
    "Name,,Phone\nFirst,Last,\nVik,Rao,1\nTjandra,Morris,2",
    "First,Last\nName,Name\nVik,Rao\nTjandra,Morris",
    "Participant details,,Emergency contact,\nName,DOB,Name,Phone\nVik Rao,3/04/1981,Tjandra Morris,0412345678",
    "Name,Contact,\n,Phone,Email\nVik Rao,0412345678,v@example.org\nTjandra Morris,,",
    "First name,Last name,First name,Last name\nVik,Rao,Tjandra,Morris",
    "Contact 1 First,Contact 2 First,Contact 1 Last,Contact 2 Last\nVik,Tjandra,Rao,Morris",
    "Name,Guardian\nVik Rao,Self\nVik Rao,Public Guardian\nVik Rao,N/A\nVik Rao,Mother\nVik Rao,Tjandra Morris",
    "[Name],Guardian name & relationship\nVik Rao,Tjandra Morris - aunt",
    "Name,Next of Kin,NOK Relationship\nVik Rao,Tjandra Morris,Cousin",
    "Name,Kaiāwhina\nVik Rao,Tjandra Morris",
    "First Name,Last Name,Name Prefix,Organization Name,Phone 1 - Label,Phone 1 - Value,Relation 1 - Label,Relation 1 - Value\nVik,Rao,Mr,,Mobile,0412345678,Spouse,Tjandra Morris\n,,,Harvey Norman,Work,0298761234,,",
    "Title,First Name,Last Name,Company,Job Title,Assistant's Name,Assistant's Phone,E-mail Display Name\nMr,Vik,Rao,Kirra Care,Nurse,Tjandra Morris,98761234,",
  ])("reads both people, and nobody else, from %j", (text) => expect(listed(text)).toBe(TWO));

  it.each([
    ["First,Middle,Last\nVikram,Kumar,Rao", "Vikram Rao = Vikram Kumar Rao"],
    ["Known as,Full name\nVik,Vikram Rao", "Vikram Rao = Vik Rao"],
    ["First name,Surname,Maiden name\nAnn,Lee,Stone", "Ann Lee = Ann Stone"],
    ["Legal first name,Preferred first name,Legal last name\nVikram,Vik,Rao", "Vikram Rao = Vik Rao"],
    ["Display name,Given name,Family name\nVik Rao,Vikram,Rao", "Vikram Rao = Vik Rao"],
    ["First name,Surname\nVikram (Vik),Rao", "Vikram Rao = Vik Rao"],
    ["First name,Surname\nAnn,Lee (née Stone)", "Ann Lee = Ann Stone"],
    ["First name,Surname\nJo & Sam,Rao", "Jo Rao; Sam Rao"],
    [
      "First name,Surname\nSon,Driver\nWill,Self\nJimmy,Page\nTjandra,\n,Rao",
      "Son Driver; Will Self; Jimmy Page; Tjandra; Rao",
    ],
    ["First,Last\nVik,Last\nGiven,Rao", "Vik Last; Given Rao"],
  ])("joins the parts in %j", (text, people) => expect(listed(text)).toBe(people));

  it.each([
    ['Vikram "Vik" Rao', "Vikram Rao = Vik Rao"],
    ["Vikram 'Vik' Rao", "Vikram Rao = Vik Rao"],
    ["Rao, Vikram (Vik)", "Vikram Rao = Vik Rao"],
    ["Vikram Rao aka Vik", "Vikram Rao = Vik Rao"],
    ["Robert (Boots) Rao", "Robert Rao = Boots Rao"],
    ["Ann Lee (nee Stone)", "Ann Lee = Ann Stone"],
    ["Vik Rao (deceased)", "Vik Rao"],
    ["Stone, Ms River", "River Stone"],
    ["Dr. Vik Rao Jr., OAM", "Vik Rao"],
    ["Mr & Mrs Rao", "Rao"],
    ["Nguyen, Son", "Son Nguyen"],
    ["Page, Jimmy", "Jimmy Page"],
    ["Siobhán O'Neil-Ó Sé", "Siobhán O'Neil-Ó Sé"],
    ["王伟", "王伟"],
    ["De Silva, Mary Ann", "De Silva = Mary Ann De Silva; Mary Ann"],
    ["Jo & Sam Rao", "Jo Rao; Sam Rao"],
    ["Rao, Jo and Sam", "Jo Rao; Sam Rao"],
    ["Rao, Vik; Morris, Tjandra", TWO],
    ["Vik Rao (brother) 0412 345 678 / Tjandra Morris - mother", TWO],
    ["Brother: Vik Rao\nMother: Tjandra Morris <t@example.org>", TWO],
    ["Vik Rao, brother, ph 0412345678, Tjandra Morris", "Vik Rao = Tjandra Morris Vik Rao; Tjandra Morris"],
    ["Mother (Tjandra Morris)", "Tjandra Morris"],
    ["Mum Tjandra", "Tjandra"],
  ])("reads the cell %j", (cell, people) =>
    expect(
      listed(
        stringify([
          ["Name", "No"],
          [cell, 1],
        ]),
      ),
    ).toBe(people),
  );

  it.each([
    ["Phone", "98761234.0", ["98761234"]],
    ["Phone", "412345678", ["412345678", "0412345678"]],
    ["Phone", '="0412345678"', ["0412345678"]],
    ["Phone 1 - Value", "98761234 ::: 98761235", ["98761234", "98761235"]],
    ["Emergency contact", "Mum 9876 1234", ["9876 1234"]],
    ["NDIS No", "4.30000001E+08", ["430000001"]],
    ["Phone", '"98,761,234"', ["98761234"]],
    ["Member no", "'K-77310", ["K-77310"]],
    ["Home Address", "2/12 Wattle St", ["2/12 Wattle St"]],
    ["DOB", "1981-04-03", []],
  ])("reads %s from %s", (heading, cell, values) => {
    expect(read(`Name,${heading}\nVik Rao,${cell}`).values.map(([, value]) => value)).toEqual(values);
  });

  it("reads names that no list holds under a heading that says nothing", () => {
    expect(listed("Name,Mon\nVik Rao,Wanyubi\nAnn Lee,Tukaokao")).toBe("Vik Rao; Wanyubi; Ann Lee; Tukaokao");
  });

  it.each(["No records found", "No results", "Nothing to display"])("takes %j for nobody", (line) => {
    expect(read(`Name\n${line}`).people).toEqual([]);
  });

  it("knows who printed a report, without counting them", () => {
    expect(read(fixture("printed-by")).values).toEqual([["PERSON", "Jo Bloggs"]]);
  });

  it.each([
    "Name,Emergency phone\nAnn Lee,Vik Rao 0412345678",
    "Name,Status\nAnn Lee,Active\n\nHouse,Lives here\nKirra,Vik Rao",
  ])("knows a name that stands in another column of %j", (text) =>
    expect(read(text).values).toContainEqual(["PERSON", "Vik Rao"]),
  );

  it("names the columns that it read, but never one that it does not understand", () => {
    expect([...read("Surname,Phone,Tjandra's lot,Given\nRao,1,Ann Lee,Vik").columns]).toEqual([
      "Surname",
      "Given",
      "column 3",
    ]);
  });

  it.each([
    [fixture("no-header"), ":1: A name stands here with no header"],
    [fixture("stray-quote"), ":2: A quotation mark"],
    ['Name,Notes\nAnn Lee,"tall\nVik Rao,ok\nBob Jones,6 ft 2"', ":2: A quotation mark"],
    ['First,Last,Notes\nAnn,Lee,"tall\nVik,Rao,ok\nSun,Li,6 ft 2"', ":2: A quotation mark"],
    ['Name,Notes\nAnn Lee,"a\nb"\n"Vik Rao,ok', ":4: A quotation mark"],
    ["Name,Phone\nRao, Vik,0412345678", ":2: The cells of this row"],
    ["Name,Phone,Notes\nRao, Vik,0412345678,", ":2: The cells of this row"],
    ["Name,Suburb,Notes\nRao, Vik,Dubbo", ":2: The cells of this row"],
    ["Name,Phone\nAnn Lee,1\n\nNDIS;Name\n430000001;Vik Rao", ":2: A name stands here with no header"],
    ["Name,Phone\nAnn Lee,1\n\nRego,Taken out\nABC123,Vik Rao", ":5: A name stands outside"],
    ["Vik Rao,0412345678\nName,Phone\nAnn Lee,1", ":1: A name stands here with no header"],
    ["Name,Vik Rao,Tjandra Morris\nPhone,1,2", ":1: A name stands here with no header"],
    ["Name,NDIS No\nVik Rao,4.3E+08", ":2: A spreadsheet has rounded"],
    ["Name\nVik Rao\nT?mati Lee", ":3: A name here has lost letters"],
    ["Name\nRenÃ©e Lee", ":2: A name here has lost letters"],
    ["Name\n#REF!", ":2: A name here has lost letters"],
    [`Name\n${"Vik Rao ".repeat(300)}`, ":2: A cell here holds too much"],
    ["Name,Phone\nAnn Lee,1\nIwi,Name\nNgāi Tahu,Vik Rao", ":3: This row could be a header"],
    ["Code,Amount\n1,2", ":1: No column"],
  ])("refuses %j", (text, message) => expectRefusal(text, "csv", message));

  it("refuses a file over the limits", () => {
    expectRefusal(`Name\n${"Al\n".repeat(500_000)}`, "csv", "over 500,000 rows");
    expectRefusal(`Name,Phone\n${",".repeat(5_000_000)}`, "csv", "5,000,000 cells");
  });

  it("reads everyone, whatever the separator, the order of the columns and the notes", () => {
    const person = fc.record({
      "First name": fc.constantFrom("Vik", "Tjandra", "River", "Sun", "Mary Ann", "Son", "Zoë"),
      Surname: fc.constantFrom("Rao", "Stone", "Li", "Last", "Driver", "van der Berg", "O'Neil", "Page"),
      Notes: fc.string({ unit: fc.constantFrom(",", ";", '"', "\n", "\t", " ", "tea", "call", "Mother", "1") }),
    });
    const columns = fc.shuffledSubarray(["First name", "Surname", "Notes"], { minLength: 3 });
    const property = fc.property(
      fc.array(person, { minLength: 1 }),
      columns,
      fc.constantFrom(...",;\t|"),
      (people, columns, delimiter) => {
        const expected = people.map((one) => [`${one["First name"]} ${one.Surname}`]);
        expect(read(stringify(people, { header: true, columns, delimiter })).people).toEqual(expected);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it("fails only with a LoadError", () => {
    const text = fc.string({
      unit: fc.constantFrom(...',;"\n()[]{}:&1 ', "Name", "First", "Last", "Vik", "Mr"),
      maxLength: 40,
    });
    const property = fc.property(text, fc.constantFrom("csv", "json"), (content, extension) => {
      try {
        read(content, extension);
      } catch (error) {
        expect(error).toBeInstanceOf(LoadError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe("JSON", () => {
  const [vik, tjandra] = [
    { first: "Vik", last: "Rao" },
    { first: "Tjandra", last: "Morris" },
  ];

  it.each([
    [["Vik Rao", "Morris, Tjandra"]],
    [["Vik Rao", tjandra]],
    [{ north: ["Vik Rao"], south: ["Tjandra Morris"] }],
    [{ exported: "2026-04-03", data: { items: [vik, tjandra] } }],
    [{ house: ["Vik Rao"], staff: { abc: "Tjandra Morris" } }],
    [{ p1: { name: "Vik Rao" }, p2: { name: "Tjandra Morris" } }],
    [{ 430000001: "Vik Rao", 430000002: "Tjandra Morris" }],
    [{ "Vik Rao": { phone: "98761234" }, "Tjandra Morris": { phone: "98761235" } }],
    [[{ name: vik, contacts: [{ name: tjandra, relationship: "Mother" }] }]],
    [[{ name: "Vik Rao", guardian: "Tjandra Morris", medications: [{ name: "Epilim" }], house: { name: "Kirra" } }]],
    [{ houses: [{ name: "Kirra House", residents: ["Vik Rao", "Tjandra Morris"] }] }],
    [{ "Kirra House": [{ name: "Vik Rao" }], "Wattle House": [{ name: "Tjandra Morris" }] }],
    [
      {
        entry: [vik, tjandra].map(({ first, last }) => ({
          resource: { name: [{ use: "official", given: [first], family: last }] },
        })),
      },
    ],
    [
      [
        ["Surname", "First name"],
        ["Rao", "Vik"],
        ["Morris", "Tjandra"],
      ],
    ],
    [
      {
        columns: ["first", "last"],
        data: [
          ["Vik", "Rao"],
          ["Tjandra", "Morris"],
        ],
      },
    ],
    [{ first_name: ["Vik", "Tjandra"], last_name: ["Rao", "Morris"] }],
    [{ first_name: { 0: "Vik", 1: "Tjandra" }, last_name: { 0: "Rao", 1: "Morris" } }],
    [[{ fields: [{ label: "Name", value: "Vik Rao" }] }, { fields: [{ label: "Name", value: "Tjandra Morris" }] }]],
  ])("reads both people, and nobody else, from %j", (data) => {
    expect(
      listed(JSON.stringify(data, null, 2), "json")
        .split("; ")
        .sort(),
    ).toEqual(TWO.split("; ").sort());
  });

  it.each(["json", "jsonl", "ndjson"])("reads an object on each line of a .%s file", (extension) => {
    expect(listed(`${JSON.stringify(vik)}\n\n${JSON.stringify(tjandra)}\n`, extension)).toBe(TWO);
  });

  it("reads the keys of a map whose names are rare or are words", () => {
    expect(listed('{"Vik Rao": "1", "Tjandra Morris": "2", "Summer Rain": "3"}', "json")).toBe(`${TWO}; Summer Rain`);
  });

  it.each([
    ['[\n"Ann Lee",\nVik Rao]', ":3: This is not a JSON list"],
    ['[\n"Ann Lee",\n"Vik Rao",\n]', ":3: This is not a JSON list"],
    ['[\n{"name": "Ann Lee"}\n{"name": "Vik Rao"}]', ":3: This is not a JSON list"],
    ['{"name": "Ann Lee"}\n{"name": "Vik', ":2: This is not a JSON list"],
    ['[\n["Vik Rao", 1]]', ":2: A name stands here with no header"],
    ['[{"name": "Ann Lee"},\n{"name": "T?mati Rao"}]', ":2: A name here has lost letters"],
    ['{"people": ["Ann Lee"], "people": ["Vik Rao"]}', "A key is repeated"],
    ["[".repeat(100) + "]".repeat(100), ":1: This is not a JSON list"],
  ])("refuses %j", (text, message) => expectRefusal(text, "json", message));
});

describe("a workbook", () => {
  const staff = [["Staff list"], [], ["Surname", "", "First name", "Mobile"], ["Rao", "", "Vik", 412345678]];

  it("is read from every sheet, with its numbers", () => {
    const book = workbook([["Status"], ["Active"]], staff, [["Participant"], ["Tjandra Morris"]]);
    expect(listed(book)).toBe(TWO);
    expect(read(book).values).toContainEqual(["PHONE", "0412345678"]);
  });

  it("is read with inline and formatted text, results of formulas, prefixes and no cell references", () => {
    const rows = `<x:row><x:c t="inlineStr"><x:is><x:t>Name</x:t></x:is></x:c></x:row>
      <row><c t="inlineStr"><is><r><t>V</t></r><r><t>ik&#32;Rao</t></r><rPh><t>x</t></rPh></is></c></row>
      <row><c t="str"><f>B1&amp;C1</f><v>Tjandra_x0020_Morris</v></c></row>`;
    expect(listed(zipOf({ "xl/worksheets/sheet1.xml": sheetXml(rows) }))).toBe(TWO);
  });

  it("is refused with the sheet and the row", () => {
    expectRefusal(workbook(staff, [[], ["Tjandra Morris", 1]]), "xlsx", ":2: Sheet 2: A name stands here");
    const rows = '<row><c t="str"><v>Name</v></c></row><row><c><f>B2</f><v></v></c></row>';
    expectRefusal(zipOf({ "xl/worksheets/sheet1.xml": sheetXml(rows) }), "xlsx", /:2: .* formula with no result/);
  });

  it.each([
    ["text", Buffer.from("Name\nVik Rao")],
    ["cut short", workbook(staff).subarray(0, -30)],
    ["another kind of zip", zipOf({ "word/document.xml": "<a>Vik Rao</a>" })],
    ["broken XML", zipOf({ "xl/worksheets/sheet1.xml": "<Vik></Rao>" })],
  ])("is refused when it is %s", (_, bytes) => expectRefusal(bytes, "xlsx", "not a whole .xlsx workbook"));

  it("is refused when it unpacks to too much, whatever size it declares", () => {
    const bomb = zipOf({ "xl/worksheets/sheet1.xml": sheetXml(" ".repeat(65 * 1024 * 1024)) });
    expectRefusal(bomb, "xlsx", "64 MB unpacked");
    bomb.writeUInt32LE(100, bomb.lastIndexOf("PK\x01\x02") + 24);
    expectRefusal(bomb, "xlsx", "not a whole .xlsx workbook");
  });
});
