import { decodeText } from "./decode.js";
import { hashOf } from "./lexicon/characters.js";
import type { Mention } from "./passage.js";
import { fullness, type Name, People, type Person, parseName } from "./people.js";

/** One person or value, however it is written. */
export interface Entity {
  readonly type: string;
  /** The spelling that gets the plain token. */
  fullest: Spelling;
  /** Its token without a final letter, and how many of its spellings have a token. */
  stem: string;
  forms: number;
}

export interface Spelling {
  readonly mention: Mention;
  entity: Entity | undefined;
  token: string;
}

const AUSTRALIAN_DIGITS = 9;

/** Groups the mentions of a call by who or what they mean. */
export class Entities {
  readonly counts: Record<string, number> = {};
  readonly spellings = new Map<string, Spelling>();
  private readonly byIdentity = new Map<Person | number | string, Entity>();
  private readonly people = new People();

  /** Gives each mention's spelling, with its entity. `known` are people of the call, mentioned or not. */
  group(mentions: readonly Mention[], known: readonly string[]): Spelling[] {
    const names: { name: Name; rank: number; spelling: Spelling | undefined }[] = [];
    const spellings: Spelling[] = [];
    for (const mention of mentions) {
      const key = keyOf(mention);
      let spelling = this.spellings.get(key);
      if (!spelling) {
        spelling = { mention, entity: undefined, token: "" };
        this.spellings.set(key, spelling);
        if (mention.type === "PERSON") {
          const name = parseName(mention.owner ?? mention.value, mention.title);
          names.push({ name, rank: fullness(name), spelling });
        } else this.join(spelling, this.identityOf(mention));
      }
      spellings.push(spelling);
    }
    for (const text of known) {
      // One who is also mentioned as written has been parsed already.
      const name = this.spellings.has(text) ? undefined : parseName(text, "");
      if (name) names.push({ name, rank: fullness(name), spelling: undefined });
    }
    if (names.length > 1) names.sort((a, b) => b.rank - a.rank);
    for (const { name, spelling } of names) {
      const person = this.people.identify(name);
      if (spelling) this.join(spelling, person);
    }
    return spellings;
  }

  private join(spelling: Spelling, identity: Person | number | string): void {
    const { type, value } = spelling.mention;
    let entity = this.byIdentity.get(identity);
    if (!entity) {
      entity = { type, fullest: spelling, stem: "", forms: 0 };
      this.byIdentity.set(identity, entity);
      this.counts[type] = (this.counts[type] ?? 0) + 1;
    } else if (
      type === "PERSON" &&
      entity.forms === 0 &&
      letterCount(value) > letterCount(entity.fullest.mention.value)
    ) {
      entity.fullest = spelling;
    }
    spelling.entity = entity;
  }

  /** A hash, which is quick, unless another value already has it. */
  private identityOf(mention: Mention): number | string {
    const text = decodeText(mention.value);
    const hash = mention.type === "PHONE" ? hashOf(text, startOfLastDigits(text)) : hashOf(text);
    const holder = this.byIdentity.get(hash)?.fullest.mention;
    return !holder || canonical(holder) === canonical(mention) ? hash : canonical(mention);
  }
}

function keyOf({ type, title, owner, value }: Mention): string {
  if (type !== "PERSON") return `${type}\0${value}`;
  return title || owner ? `${title}\0${owner ?? ""}\0${value}` : value;
}

/** The same for each way of writing a value: 0412 345 678 and +61412345678. */
function canonical({ type, value }: Mention): string {
  if (type === "SECRET") return `${type} ${value}`;
  const plain = decodeText(value).toLowerCase();
  if (type === "PHONE") return `${type} ${plain.replace(/\D+/g, "").replace(/^610?(?=\d{9}$)/, "0") || plain}`;
  return `${type} ${type === "EMAIL" || type === "IP" || type === "DOB" ? plain : plain.replace(/[\s,-]+/g, "")}`;
}

function startOfLastDigits(text: string): number {
  let at = text.length;
  for (let digits = 0; at > 0 && digits < AUSTRALIAN_DIGITS; at--) {
    const code = text.charCodeAt(at - 1);
    if (code >= 48 && code <= 57) digits++;
  }
  return at;
}

function letterCount(value: string): number {
  let count = 0;
  for (let at = 0; at < value.length; at++) if (value.charCodeAt(at) > 46) count++;
  return count;
}
