/** Some models write their reasoning into the answer, between tags such as `<think>` and `</think>`. */
const NAMES = ["think", "thinking", "thought", "reasoning"];
const TAGS = NAMES.flatMap((name) => [`<${name}>`, `</${name}>`]);
const TAG = new RegExp(TAGS.join("|"), "gi");
const LONGEST_TAG = Math.max(...TAGS.map((tag) => tag.length));

interface FilterOptions {
  /** A tag inside a quoted string is then data. */
  isJson: boolean;
  /** Passes nothing on before the first tag, in case that is a closing one. */
  waitsForTag?: boolean;
  /** The text given so far turned out to be thinking: its closing tag came with no opening one. */
  onRetract(): void;
}

/** Removes thinking from text as it arrives. However the text is cut, the same is left. */
export class ThinkingFilter {
  readonly #options: FilterOptions;
  /** The end of the input, while it could be the start of a tag. */
  #partialTag = "";
  #output = "";
  #depth = 0;
  #hasSeenTag = false;
  #hasAnswerBegun = false;
  /** The last two characters read. */
  #behind = "";
  #inString = false;
  #isEscaped = false;

  constructor(options: FilterOptions) {
    this.#options = options;
  }

  push(chunk: string): string {
    const text = this.#partialTag + chunk;
    const cut = startOfPartialTag(text);
    this.#partialTag = text.slice(cut);
    let from = 0;
    for (const { 0: tag, index } of text.matchAll(TAG)) {
      this.#addText(text.slice(from, index));
      // After an opening backtick, the text is talking about the tag.
      if (this.#inString || /^[\s(]?`$/.test(this.#behind)) this.#addText(tag);
      else this.#addTag(tag);
      from = index + tag.length;
    }
    this.#addText(text.slice(from, cut));
    const isWaiting = !this.#hasAnswerBegun || (this.#options.waitsForTag && !this.#hasSeenTag);
    return isWaiting ? "" : this.#take();
  }

  /** Thinking that was never closed runs to the end. */
  end(): string {
    this.#addText(this.#partialTag);
    return this.#take();
  }

  #addTag(tag: string): void {
    const isClosing = tag[1] === "/";
    if (isClosing && !this.#hasSeenTag && this.#hasAnswerBegun) {
      this.#hasAnswerBegun = false;
      this.#options.onRetract();
    }
    if (!this.#hasAnswerBegun) this.#output = "";
    this.#depth = Math.max(0, this.#depth + (isClosing ? -1 : 1));
    this.#hasSeenTag = true;
    this.#behind = tag.slice(-2);
  }

  #addText(text: string): void {
    this.#behind = (this.#behind + text.slice(-2)).slice(-2);
    if (this.#depth > 0) return;
    if (this.#options.isJson) this.#followStrings(text);
    this.#output += this.#hasSeenTag && !this.#hasAnswerBegun ? text.trimStart() : text;
    this.#hasAnswerBegun ||= /\S/.test(text);
  }

  /** A JSON string cannot hold a line break, so a stray quotation mark in prose reaches only to the end of its line. */
  #followStrings(text: string): void {
    for (const character of text) {
      if (character === "\n") this.#inString = false;
      else if (character === '"' && !this.#isEscaped) this.#inString = !this.#inString;
      this.#isEscaped = character === "\\" && !this.#isEscaped;
    }
  }

  #take(): string {
    const output = this.#output;
    this.#output = "";
    return output;
  }
}

export function withoutThinking(text: string, isJson: boolean): string {
  if (!text.includes("<")) return text;
  const filter = new ThinkingFilter({ isJson, waitsForTag: true, onRetract() {} });
  return filter.push(text) + filter.end();
}

function startOfPartialTag(text: string): number {
  const start = text.lastIndexOf("<");
  if (start === -1 || text.length - start >= LONGEST_TAG) return text.length;
  const tail = text.slice(start).toLowerCase();
  return TAGS.some((tag) => tag !== tail && tag.startsWith(tail)) ? start : text.length;
}
