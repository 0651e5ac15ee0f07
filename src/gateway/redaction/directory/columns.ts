import { LRUCache } from "lru-cache";
import { meaningOf } from "../structure/field-names.js";

export type Part = "full" | "given" | "middle" | "family" | "alias" | "former";

/** What a heading says of its column. One with neither `part` nor `type` is known to hold something else. */
export interface Column {
  readonly part?: Part;
  /** Whose name it is: "guardian" in "Guardian First Name". */
  readonly owner?: string;
  /** The heading says "name" and can only be a heading, unlike "Mother" or "Last". */
  readonly isPlain?: boolean;
  /** Under "Guardian", a cell may hold "Self" or a phone number instead of a name. */
  readonly isRole?: boolean;
  /** A place, medicine or the like, which is never read as a name however it looks. */
  readonly isTerm?: boolean;
  readonly type?: string;
}

const anyOf = (words: string) => `(?:${words.trim().replace(/\s+/g, "|").replaceAll("_", " ?")})`;
const whole = (words: string) => new RegExp(`\\b${anyOf(words)}\\b`, "g");
const ending = (words: string) => new RegExp(`\\b${anyOf(words)}s?$`);

const PARTS: readonly (readonly [Part, RegExp])[] = [
  ["former", whole("maiden former previous birth_(?=name|surname) nee")],
  [
    "alias",
    whole(
      "nick(?:names?)? known_(?:as|by) goes_by a_k_a alias(?:es)? (?:.*_be_)?called (?:preferred|pref|chosen)(?!.*(?:last|sur|family))",
    ),
  ],
  ["middle", whole("middle(?:names?)? m_name (?:second|additional|other)_(?=given|names?$)")],
  ["given", whole("first(?:names?)? given(?:names?)? forenames? christian f_name vorname prenom nombres?")],
  ["family", whole("last(?:name)? family(?:name)? surnames? sur sir_name [ls]_name sn nachname nom apellidos?")],
];
const FILLER = whole("names? fullname full legal display(?:name)? file_as also and or of the value if any details");
const PEOPLE = ending(`people individual mentor buddy whanau relative relation dependant emergency trustee payee
  attendee learner pupil user provider_contact responsible assistant by who`);
const TERMS =
  ending(`house home address street company employer organi[sz]ation business school hospital pharmacy practice
  clinic fund bank prn religion nationality ethnicity culture disability`);
const OTHERS =
  ending(`title prefix suffix salutation initial gender sex pronoun status type label role position occupation
  relationship department team group category program(?:me)? service plan funding file report sheet calendar award age
  project unit branch office method template period level`);

const cache = new LRUCache<string, [Column | undefined]>({ max: 2000, memoMethod: (heading) => [interpret(heading)] });

/** Undefined for a heading that says nothing known. */
export function columnOf(heading: string): Column | undefined {
  return heading === "" || heading.length > 100 ? undefined : cache.memo(heading)[0];
}

function interpret(heading: string): Column | undefined {
  const text = heading
    .normalize("NFD")
    .replace(/['’]s\b/gi, "")
    .replace(/\p{M}|(?!^)(?:\(.*\)|\[.*\])/gu, (note) => (/first|given|last|family|surname/i.test(note) ? note : ""))
    .replace(/(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=[A-Z][a-z]|\d)/g, " ")
    .toLowerCase()
    .replace(
      /(?<=[a-z]{3})(?<!first|last|middle|given|family|sur|fore|nick|user|vor|nach)(?=(?:first|last|sur)?name\b)/,
      " ",
    )
    .replaceAll("#", " no ")
    .replace(/[^\p{L}\d]+/gu, " ")
    .trim();
  const parts = PARTS.filter(([, words]) => text.search(words) !== -1).map(([part]) => part);
  const owner = [...PARTS.map(([, words]) => words), FILLER]
    .reduce((rest, words) => rest.replace(words, " "), text)
    .replace(/ +/g, " ")
    .trim();
  const subject = owner.replace(/ ?\d+/g, "");
  const saysName = /names?\b|known as|file as|alias/.test(text);
  const meaning = meaningOf(subject);
  const isRole = meaning?.kind === "role" || meaning?.kind === "name" || PEOPLE.test(subject);
  const part = parts.includes("given") && parts.includes("family") ? "full" : (parts[0] ?? "full");

  if (/\buser ?name/.test(text)) return { type: "ID" };
  if (subject === "" && (saysName || parts.length > 0)) return { part, owner, isPlain: saysName };
  // "Last contact" and "Previous worker" are not parts of a name, as "Contact last" is.
  if (isRole && !saysName)
    return { part: text.startsWith(owner) ? part : "full", owner, isRole: text === owner || !text.startsWith(owner) };
  if (isRole) return { part, owner, isPlain: true };
  if (/name (?:and |or )?(?:address|relation|role|position|organi)/.test(text)) return { part, owner, isRole: true };
  if (meaning?.kind === "term" || (TERMS.test(subject) && (saysName || meaning?.kind !== "typed")))
    return { isTerm: true };
  if (OTHERS.test(subject)) return saysName && !/title|prefix|suffix|type/.test(subject) ? undefined : {};
  if (saysName) return { part, owner, isRole: parts.length === 0 };
  const whose = meaningOf(heading.replace(/\W*\d*\W*value$/i, "")) ?? meaning;
  return whose && ("type" in whose ? { type: whose.type } : {});
}
