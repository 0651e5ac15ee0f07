import { StringDecoder } from "node:string_decoder";
import { createParser } from "eventsource-parser";
import { tryParseJson } from "../../../platform/json.js";

const DONE = "[DONE]";

/**
 * Cuts a stream of server-sent events into the JSON text of each. The SDK's own decoder takes a tenth of a stream's
 * processor time, and hides the closing `[DONE]`, which is all that some servers send to say that an answer is whole.
 */
export class EventDecoder {
  isDone = false;
  readonly #text = new StringDecoder();
  #hasBegun = false;
  #events: string[] = [];
  readonly #parser = createParser({
    onEvent: ({ data }) => {
      this.isDone ||= data.startsWith(DONE);
      if (!this.isDone) this.#events.push(data);
    },
  });

  push(chunk: Buffer): string[] {
    return this.#feed(this.#text.write(chunk));
  }

  /** The last event may lack its blank line. One that was cut off is dropped. */
  end(): string[] {
    return this.#feed("\n\n").filter((data) => tryParseJson(data) !== undefined);
  }

  #feed(text: string): string[] {
    this.#events = [];
    this.#parser.feed(this.#hasBegun ? text : text.replace(/^\uFEFF/, ""));
    this.#hasBegun ||= text !== "";
    return this.#events;
  }
}
