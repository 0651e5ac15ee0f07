import type { Message, PromptText, Segment } from "./draft-prompt.js";

type Kind = Omit<Segment, "text" | "ref">;

/**
 * A prompt's text, laid out for the trip to a thread. A section over a long list makes 100,000 segments, and copying
 * them as objects would hold up other calls. They have only a few kinds, so each is reduced to a kind and a length.
 */
export interface PackedPrompt extends Pick<PromptText, "requestTools"> {
  kinds: Kind[];
  messages: (Pick<Message, "role" | "toolCalls"> & { text: string; kindOf: Uint32Array; lengths: Uint32Array })[];
}

export function packText({ messages, requestTools }: PromptText): PackedPrompt {
  const kinds: Kind[] = [];
  function indexOfKind({ tier, origin, field, pii }: Segment): number {
    const index = kinds.findIndex(
      (kind) => kind.field === field && kind.origin === origin && kind.tier === tier && kind.pii === pii,
    );
    return index === -1 ? kinds.push({ tier, origin, field, pii }) - 1 : index;
  }
  const packed = messages.map(({ role, toolCalls, segments }) => {
    const [kindOf, lengths] = [new Uint32Array(segments.length), new Uint32Array(segments.length)];
    const texts = segments.map((segment, index) => {
      kindOf[index] = indexOfKind(segment);
      lengths[index] = segment.text.length;
      return segment.text;
    });
    return { role, toolCalls, text: texts.join(""), kindOf, lengths };
  });
  return { kinds, messages: packed, requestTools };
}

export function unpackText({ kinds, messages, requestTools }: PackedPrompt): PromptText {
  const unpacked = messages.map(({ role, toolCalls, text, kindOf, lengths }) => {
    let end = 0;
    const segments = Array.from(lengths, (length, index): Segment => {
      const { tier, origin, field, pii } = kinds[kindOf[index] as number] as Kind;
      end += length;
      return { text: text.slice(end - length, end), tier, origin, field, pii };
    });
    return { role, toolCalls, segments };
  });
  return { messages: unpacked, requestTools };
}
