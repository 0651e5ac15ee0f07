import { fold } from "./fold.js";
import { type Pace, STEP, type Work } from "./pace.js";
import type { Mention } from "./passage.js";
import { fullness, type Name, People, type Person, parseName } from "./people.js";

/** One person or value, with the token of each way in which it was written. */
interface Entity {
  readonly type: string;
  stem: string | undefined;
  /** The spelling that gets the plain token. */
  fullest: string;
  readonly forms: Map<string, string>;
}

const LOOKS_LIKE_TOKEN = /_(?<=([A-Za-z]{1,64})_)(\d{1,9})/g;

/** The tokens of one call. */
export class Tokens {
  /** What each token stands for, by its name: `PERSON_1b`. */
  readonly values = new Map<string, string>();
  readonly counts: Record<string, number> = {};
  private readonly entities = new Map<Person | string, Entity>();
  private readonly people = new People();
  private readonly lastNumbers = new Map<string, number>();
  /** By the type's last word and the number, which is all that a search of the input can tell. */
  private readonly reserved = new Set<string>();
  private readonly issued = new Map<string, Entity>();
  private sent = false;

  /** From here on a model knows these tokens, so text that holds one (its own answer, sent back) means that token. */
  markSent(): void {
    this.sent = true;
  }

  /** Keeps clear of anything in the input that looks like a token, so that restoring leaves it as it was. */
  reserve(text: string): void {
    if (!text.includes("_")) return;
    for (const [, word = "", number] of text.matchAll(LOOKS_LIKE_TOKEN)) {
      const key = `${word.toUpperCase()}_${number}`;
      this.reserved.add(key);
      const clash = this.sent ? undefined : this.issued.get(key);
      if (!clash) continue;
      for (const name of clash.forms.values()) this.values.delete(name);
      clash.forms.clear();
      clash.stem = undefined;
      this.issued.delete(key);
    }
  }

  /** Counts the mentions and sets their replacements. `names` are people known to the call, mentioned or not. */
  *assign(
    mentions: readonly Mention[],
    names: readonly string[],
    isMasked: (type: string) => boolean,
    pace: Pace,
  ): Work {
    const persons = yield* this.identify(mentions, names, pace);
    const entities: Entity[] = [];
    for (const mention of mentions) {
      const { type, value } = mention;
      const entity = this.entityOf(persons.get(nameKey(mention)) ?? valueKey(mention), mention);
      if (type === "PERSON" && entity.forms.size === 0 && letterCount(value) > letterCount(entity.fullest))
        entity.fullest = value;
      entities.push(entity);
      if (pace.due(STEP)) yield;
    }
    for (const [index, entity] of entities.entries()) {
      const mention = mentions[index];
      if (mention)
        mention.replacement = `[${isMasked(entity.type) ? entity.type : this.tokenOf(entity, mention.value)}]`;
      if (pace.due(STEP)) yield;
    }
  }

  private *identify(mentions: readonly Mention[], known: readonly string[], pace: Pace): Work<Map<string, Person>> {
    const byFullness: [key: string, name: Name][][] = [];
    const seen = new Set<string>();
    const note = (text: string, title: Mention["title"], key: string) => {
      if (seen.has(key)) return;
      seen.add(key);
      const name = parseName(text, title);
      const rank = fullness(name);
      byFullness[rank] ??= [];
      byFullness[rank].push([key, name]);
    };
    for (const text of known) {
      note(text, "", `|${text}`);
      if (pace.due(STEP)) yield;
    }
    for (const mention of mentions) {
      if (mention.type === "PERSON") note(mention.owner ?? mention.value, mention.title, nameKey(mention));
      if (pace.due(STEP)) yield;
    }
    const persons = new Map<string, Person>();
    for (let rank = byFullness.length - 1; rank >= 0; rank--) {
      for (const [key, name] of byFullness[rank] ?? []) {
        persons.set(key, this.people.identify(name));
        if (pace.due(STEP * 2)) yield;
      }
    }
    return persons;
  }

  private entityOf(key: Person | string, { type, value }: Mention): Entity {
    let entity = this.entities.get(key);
    if (!entity) {
      entity = { type, stem: undefined, fullest: value, forms: new Map() };
      this.entities.set(key, entity);
      this.counts[type] = (this.counts[type] ?? 0) + 1;
    }
    return entity;
  }

  private tokenOf(entity: Entity, value: string): string {
    const existing = entity.forms.get(value);
    if (existing) return existing;
    if (entity.forms.size === 0 && value !== entity.fullest) this.tokenOf(entity, entity.fullest);
    entity.stem ??= this.nextStem(entity);
    const name = entity.stem + suffixOf(entity.forms.size);
    entity.forms.set(value, name);
    this.values.set(name, value);
    return name;
  }

  private nextStem(entity: Entity): string {
    const { type } = entity;
    const word = type.slice(type.lastIndexOf("_") + 1);
    let number = (this.lastNumbers.get(type) ?? 0) + 1;
    while (this.reserved.has(`${word}_${number}`)) number++;
    this.lastNumbers.set(type, number);
    this.issued.set(`${word}_${number}`, entity);
    return `${type}_${number}`;
  }
}

function nameKey({ type, title, owner, value }: Mention): string {
  return type === "PERSON" ? `${title}|${owner ?? value}` : "";
}

/** The same for each way of writing a value: 0412 345 678 and +61412345678. */
function valueKey({ type, value }: Mention): string {
  if (type === "SECRET") return `${type} ${value}`;
  const plain = fold(value).toLowerCase();
  if (type === "PHONE") return `${type} ${plain.replace(/\D+/g, "").replace(/^610?(?=\d{9}$)/, "0") || plain}`;
  return `${type} ${type === "EMAIL" || type === "IP" || type === "DOB" ? plain : plain.replace(/[\s,-]+/g, "")}`;
}

function letterCount(value: string): number {
  return value.replace(/[ ,.]+/g, "").length;
}

/** Nothing, then b, c … z, ba, bb … */
function suffixOf(form: number): string {
  return form === 0 ? "" : suffixOf(Math.floor(form / 26)) + String.fromCharCode(97 + (form % 26));
}
