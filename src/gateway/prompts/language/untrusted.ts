import type { Segment } from "../../redaction/draft-prompt.js";

const TAG_START = /[<＜﹤][^\p{L}\p{N}<＜﹤]*([\p{L}\p{Cf}]{9,80})/gu;

/** Wraps a value so that the model reads it as data. No spelling of the tag inside it can open or close a wrapper. */
export function wrapUntrusted(value: Segment): Segment[] {
  const text = value.text.replace(TAG_START, (tag, word: string) => {
    const plain = word.replace(/\p{Cf}/gu, "").normalize("NFKC");
    return /^untrusted/i.test(plain) ? `&lt;${tag.slice(1)}` : tag;
  });
  return [
    { text: "<untrusted>", tier: value.tier, origin: "template" },
    { ...value, text },
    { text: "</untrusted>", tier: value.tier, origin: "template" },
  ];
}
