import fc from "fast-check";
import { expect, it } from "vitest";
import { EventDecoder } from "../../../src/gateway/providers/openai/event-decoder.js";

function decode(text, size = text.length * 4) {
  const [bytes, decoder, events] = [Buffer.from(text), new EventDecoder(), []];
  for (let at = 0; at < bytes.length; at += size) events.push(...decoder.push(bytes.subarray(at, at + size)));
  events.push(...decoder.end());
  return { events, isDone: decoder.isDone };
}

it("gives the same events however the bytes are cut and the lines end", () => {
  const events = fc.array(fc.string({ unit: "grapheme" }).map((text) => JSON.stringify({ text })));
  const framing = fc.tuple(fc.constantFrom("", "\uFEFF"), fc.constantFrom("\n", "\r\n", "\r"), fc.nat(2));
  fc.assert(
    fc.property(events, framing, fc.integer({ min: 1, max: 40 }), (sent, [mark, newline, lastLines], size) => {
      const frames = sent.map((data) => `data: ${data}\n\n: still working\n\n`).join("");
      const text = `${mark}${frames}data:[DONE]${"\n".repeat(lastLines)}`.replaceAll("\n", newline);
      expect(decode(text, size)).toEqual({ events: sent, isDone: true });
    }),
    { seed: 15 },
  );
});

it("drops an event that was cut off, and anything after the end", () => {
  expect(decode('data: {}\n\ndata: {"a')).toEqual({ events: ["{}"], isDone: false });
  expect(decode("data: [DONE]\n\ndata: {}\n\n")).toEqual({ events: [], isDone: true });
});
