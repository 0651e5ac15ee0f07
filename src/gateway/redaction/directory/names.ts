import { type Column, columnOf, type Part } from "./columns.js";
import { couldBeName } from "./index-people.js";

/** The forms of one person's name. The first is the usual one. */
export type Names = string[];

const TITLE =
  /^(?:(?:mrs?|ms|miss|mx|dr|doctor|prof|professor|a\/prof|sir|dame|rev|fr|sr|master|aunty|auntie|uncle|mum|dad|mother|father|sister|brother)(?:\. ?| +|$)(?:(?:&|and) )?)+/i;
const SUFFIX = /(?:,? +(?:[JS]n?r\.?|I{2,3}|OAM|RN|EN|PhD|MD|OT|GP))+$/;
const NOBODY =
  /^(?:n\/a|#n\/a|none|null|unknown|not \w+|tb[acd]|vacant|unassigned|(?:sub|grand )?totals?|as above|\P{L}*)$/iu;
const NOT_A_NAME =
  /^(?:self|yes|no|nil|na|y|n|true|false|e-?mail|phone|ph|mobile|mob|sms|tel|home|work|deceased|(?:in)?active|casual|(?:self|plan|agency|ndia)[ -]managed|\w+:)$|\bpublic (?:guardian|advocate)|\b(?:pty|ltd|inc|services|management|clinic|medical|health|centre|trustee|hospital|practice)$/i;
const FOOTER =
  /^(?:(?:grand |sub)?total|count(?=\W*(?:\d|of|$))|page \d+|printed|generated|exported|created|end of|confidential|report|no (?:\w+ )?(?:record|result|row|data|match|entr|item|\w+ found)\w*|nothing|\d+ r(?:ecord|ow)s?)\b/i;
const CONTACT_DETAILS =
  /[^\s(]{1,64}@[^\s),;]+|(?:\b(?:ph|phone|mob|mobile|tel|m)\b[.: ]*|\b\p{Lu}{1,3}-?)?(?:\(\d+\) ?|\+)?\d(?:[\d ()./-]*\d)?/gu;
const ASIDE =
  /[([]([^()[\]]*)[)\]]|["“]([^"“”]*)["”]|(?<=^| )'([^']+)'(?= |$)|,? ((?:n[ée]e|formerly|aka|a\.k\.a\.?|known as) [^,;]+)/giu;
const CUE = /^(?:(n[ée]e|formerly|prev\w*\.?|was)|aka|a\.k\.a\.?|known as|prefers|goes by) /i;
const BETWEEN_PEOPLE = /[;\n\r|/+]| - |(?<=:)|\sor\s/;
const SIMPLE = /^\p{L}[\p{L}'-]*(?: \p{L}[\p{L}'-]*)?$/u;

const firstWord = (name: string) => name.split(" ", 1)[0] ?? "";
const lastWord = (name: string) => name.slice(name.lastIndexOf(" ") + 1);
const isOneWord = (name: string) => !name.includes(" ");

/** Everyone in one person's columns of a row. A cell may name several: "Jo Rao (mother); Sam Rao". */
export function peopleOf(cells: readonly (readonly [Column, string])[]): Names[] {
  const [only] = cells;
  if (cells.length === 1 && only) return namesIn(only[1], only[0]);
  const found: Record<Part, Names[]> = { full: [], given: [], middle: [], family: [], alias: [], former: [] };
  for (const [column, cell] of cells) if (column.part) found[column.part].push(...namesIn(cell, column));
  // Beside a surname, "Name" or "Other names" is the given name.
  if (found.given.length === 0 && found.family.length > 0)
    found.given = (found.full.length > 0 ? found.full : found.middle).splice(0);
  const families = found.family.flat();
  const joined = (found.given.length > 0 ? found.given : found.family.slice(0, 1).map(() => [""])).map((givens) =>
    givens.flatMap((given) => (families.length > 0 ? families : [""]).map((family) => join(given, family))),
  );
  // A full name beside its parts is another form of the same person's.
  joined[0]?.push(...(found.full.shift() ?? []));
  const people = [...joined, ...found.full];
  const person = people[0] ?? [];
  const given = found.given[0]?.[0] ?? firstWord(person[0] ?? "");
  const family = families[0] ?? lastWord(person[0]?.slice(given.length) ?? "");
  if (found.middle.length > 0) person.push(join(join(given, found.middle.flat().join(" ")), family));
  for (const alias of found.alias.flat()) person.push(isOneWord(alias) ? join(alias, family) : alias);
  for (const former of found.former.flat()) person.push(isOneWord(former) ? join(given, former) : former);
  return people.length === 0 && person.length > 0 ? [person] : people;
}

function join(given: string, family: string): string {
  return given.endsWith(` ${family}`) ? given : `${given} ${family}`.trim();
}

function namesIn(cell: string, { part, isRole }: Column): Names[] {
  // Where a heading promises a part of a name, even Son, Self or Driver is one.
  const isPart = part !== "full" && part !== "alias";
  const isName = (name: string) =>
    !NOBODY.test(name) &&
    (isPart ||
      !(
        NOT_A_NAME.test(name) ||
        (isRole && !couldBeName(name)) ||
        (part === "full" && isOneWord(name) && columnOf(name)?.isRole)
      ));
  if (NOBODY.test(cell) || FOOTER.test(cell)) return [];
  if (SIMPLE.test(cell) && (part === "family" || !TITLE.test(cell)) && !SUFFIX.test(cell))
    return isName(cell) ? [[cell]] : [];

  const asides: string[] = [];
  // An aside leaves its number behind, so that it stays with its person when the cell is split.
  const text = cell
    .replace(/\b(?:n\/a|c\/o)\b|\ba\/(?=prof)/gi, "")
    .replace(CONTACT_DETAILS, " ")
    .replace(ASIDE, (_, ...groups) => ` ${asides.push(groups.slice(0, 4).join("").trim()) - 1} `);
  return text.split(BETWEEN_PEOPLE).flatMap((piece) => {
    const couple = piece
      .trim()
      .replace(TITLE, "")
      .split(/&|\sand\s/i);
    const people = couple.flatMap((one) => (isPart ? [[one]] : splitAtCommas(one)));
    const surname = people.map(([name = ""]) => tidy(name)).find((name) => !isOneWord(name));
    return people.flatMap((forms) => {
      const [name = "", ...others] = forms.map(tidy);

      const extras = (forms[0]?.match(/\d+/g) ?? []).flatMap((index) =>
        formsOf(asides[Number(index)] ?? "", name, isPart),
      );
      // After a title comes a person, even in "Dr Rao Dubbo Clinic". After a dash may come a mere remark.
      const isPerson = TITLE.test(piece.trim())
        ? isPart || couldBeName(name)
        : isName(name) &&
          (isPart ||
            piece === text ||
            couldBeName(name, /^\p{Ll}/u.test(name)) ||
            (/^\p{Lu}\S+ \p{Lu}\S+$/u.test(name) && !columnOf(name)));
      if (!name || !isPerson) return extras.map((extra) => [extra]);
      // "Jo & Sam Rao".
      const shared = couple.length > 1 && !isPart && surname && isOneWord(name);
      return [[shared ? join(name, lastWord(surname)) : name, ...others, ...extras]];
    });
  });
}

/** "Rao, Vik" is one person, "Vik Rao, Jo Lee" is two, and "De Silva, Mary Ann" is listed both ways. */
function splitAtCommas(text: string): Names[] {
  const pieces = text
    .split(",")
    .map((piece) => piece.trim().replace(TITLE, ""))
    .filter((piece, index, all) => {
      const isRemark = index > 0 && !isOneWord(tidy(all[index - 1] ?? "")) && !couldBeName(tidy(piece));
      return (tidy(` ${piece}`) !== "" || all.length === 1) && !isRemark;
    });
  const people: Names[] = [];
  for (let at = 0; at < pieces.length; at++) {
    const [first = "", second = ""] = pieces.slice(at, at + 2);
    const isInverted = second && (isOneWord(tidy(first)) || isOneWord(tidy(second)));
    people.push(isInverted ? [`${pieces[++at]} ${first}`] : [first]);
  }
  if (pieces.length === 2 && people.length === 2) people[0]?.push(`${pieces[1]} ${pieces[0]}`);
  return people;
}

/** An aside is a nickname, a former surname or a whole name, unless it is a remark such as "(mother)". */
function formsOf(aside: string, name: string, isPart: boolean): Names {
  const cue = CUE.exec(aside);
  return aside
    .replace(CUE, "")
    .split(/[,/]| or /)
    .map(tidy)
    .filter(
      (other) =>
        !NOBODY.test(other) &&
        !NOT_A_NAME.test(other) &&
        (cue || couldBeName(other, true) || (/^\p{Lu}\p{Ll}+(?: |$)/u.test(other) && !columnOf(other))),
    )
    .map((other) => {
      if (isPart || !isOneWord(other) || isOneWord(name)) return other;
      return cue?.[1] ? join(firstWord(name), other) : join(other, lastWord(name));
    });
}

function tidy(name: string): string {
  const words = name.replace(/[^\p{L}\p{M}'.:-]+/gu, " ").replace(SUFFIX, "");
  return words
    .trim()
    .replace(TITLE, "")
    .replace(/^[.'-]+ ?|(?<= .+):$/g, "");
}
