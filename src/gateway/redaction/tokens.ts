import { Entities, type Entity, type Spelling } from "./entities.js";
import type { Mention } from "./passage.js";
import type { Action } from "./pii-types.js";
import { SEPARATOR, tokenName } from "./restorer.js";

/** Finds the type and number of anything that restoring could take for a token. Global. */
export function lookAlikePattern(types: Iterable<string>): RegExp {
  const longestFirst = [...types].sort((a, b) => b.length - a.length);
  const anyType = longestFirst.join("|").replaceAll("_", SEPARATOR);
  return new RegExp(
    `(?=\\d)(?<=(${anyType})\\\\{0,2}_|\\[ {0,2}(${anyType}|[A-Z_]{2,40}(?=_))[ \\u00a0_-]?)(\\d{1,9})`,
    "gi",
  );
}

/** The tokens of one call. */
export class Tokens {
  /** What each token stands for, by its name: `PERSON_1b`. */
  readonly values = new Map<string, string>();
  /** The types and numbers that the input itself holds, such as `PERSON_1`. */
  readonly reserved = new Set<string>();
  /** The mentions of each text, in order. */
  readonly hidden: (readonly Mention[])[] = [];
  private readonly entities = new Entities();
  private readonly lastNumbers: Record<string, number> = {};
  private mayClash = false;
  private sent = false;

  get counts(): Readonly<Record<string, number>> {
    return this.entities.counts;
  }

  /** From here on a model knows these tokens, so text that holds one (its own answer, sent back) means that token. */
  markSent(): void {
    this.sent = true;
  }

  /** Keeps clear of anything in the input that looks like a token, so that restoring leaves it as it was. */
  reserve(text: string, lookAlikes: RegExp): void {
    if (!text.includes("_") && !text.includes("[")) return;
    lookAlikes.lastIndex = 0;
    for (let match = lookAlikes.exec(text); match; match = lookAlikes.exec(text)) {
      this.reserved.add(tokenName(match[1] ?? match[2] ?? "", match[3] ?? ""));
      this.mayClash = !this.sent && this.values.size > 0;
    }
  }

  /** Counts the mentions and sets their replacements. */
  assign(mentions: readonly Mention[], known: readonly string[], actions: Readonly<Record<string, Action>>): void {
    if (this.mayClash) this.withdrawReserved();
    const spellings = this.entities.group(mentions, known);
    this.hidden.push(mentions);
    let index = 0;
    for (const mention of mentions) {
      const spelling = spellings[index++];
      if (!spelling?.entity) throw new Error("A mention was left without an entity.");
      mention.replacement = `[${actions[mention.type] === "mask" ? mention.type : this.tokenOf(spelling, spelling.entity)}]`;
    }
  }

  private tokenOf(spelling: Spelling, entity: Entity): string {
    if (spelling.token) return spelling.token;
    const { fullest } = entity;
    // "Smith" after a title and "Smith" alone are one spelling of one person.
    if (spelling !== fullest && spelling.mention.value === fullest.mention.value) return this.tokenOf(fullest, entity);
    if (entity.forms === 0 && spelling !== fullest) this.tokenOf(fullest, entity);
    entity.stem ||= this.nextStem(entity.type);
    spelling.token = entity.stem + suffixOf(entity.forms++);
    this.values.set(spelling.token, spelling.mention.value);
    return spelling.token;
  }

  private nextStem(type: string): string {
    let number = (this.lastNumbers[type] ?? 0) + 1;
    while (this.reserved.has(`${type}_${number}`)) number++;
    this.lastNumbers[type] = number;
    return `${type}_${number}`;
  }

  /** A token that was given out before the prompt was seen, and that the prompt turns out to hold, gets a new number. */
  private withdrawReserved(): void {
    const clashing = [...this.entities.spellings.values()].filter(
      ({ entity }) => entity && this.reserved.has(entity.stem),
    );
    for (const spelling of clashing) {
      this.values.delete(spelling.token);
      spelling.token = "";
      if (spelling.entity) Object.assign(spelling.entity, { stem: "", forms: 0 });
    }
    this.mayClash = false;
  }
}

/** Nothing, then b, c … z, ba, bb … */
function suffixOf(form: number): string {
  return form === 0 ? "" : suffixOf(Math.floor(form / 26)) + String.fromCharCode(97 + (form % 26));
}
