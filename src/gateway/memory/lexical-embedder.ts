/** Stored with each vector. Any change to how terms are made needs a new name, so that old snippets are re-embedded. */
export const LEXICAL = "lexical/1";

const STOP_WORDS = new Set(
  `a about after again all also am an and any are as at be because been before being both but by can could did do does
  doing during each for from get got had has have having he her here hers him his how i if in into is it its just ll me
  more most much my no nor not now of off on once only or other our out over own re same she should so some such than
  that the their them then there these they this those through to too under until up us ve very was we were what when
  where which while who whom whose why will with would you your true false null`.split(/\s+/),
);

/** Scripts that are written without spaces are read in overlapping pairs of characters. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;
const MAX_CHARACTERS = 100_000;

/** A sparse vector: the 32-bit hashes of a text's distinct terms, little-endian. It matches words, not meaning. */
export function lexicalVector(text: string): Uint8Array {
  const terms = termsOf(text);
  const vector = Buffer.alloc(terms.size * 4);
  let offset = 0;
  for (const term of terms) offset = vector.writeInt32LE(term, offset);
  return vector;
}

/** Gives the cosine between the query and a lexical vector, which is 0 when they share no term. */
export function lexicalScorer(query: string): (vector: Uint8Array) => number {
  const terms = termsOf(query);
  return (vector) => {
    let shared = 0;
    for (let at = 0; at < vector.length; at += 4) {
      const [a = 0, b = 0, c = 0, d = 0] = [vector[at], vector[at + 1], vector[at + 2], vector[at + 3]];
      if (terms.has(a | (b << 8) | (c << 16) | (d << 24))) shared++;
    }
    return shared && shared / Math.sqrt((terms.size * vector.length) / 4);
  };
}

function termsOf(text: string): Set<number> {
  const folded = text
    .slice(0, MAX_CHARACTERS)
    .normalize("NFKD")
    .replace(/[\u0300-\u036f]/g, "")
    .toLowerCase();
  const terms = new Set<number>();
  for (const word of folded.match(/[\p{L}\p{M}\p{N}]+/gu) ?? []) {
    if (UNSPACED.test(word)) {
      for (let at = 0; at < Math.max(1, word.length - 1); at++) terms.add(hash(word.slice(at, at + 2)));
    } else if (!STOP_WORDS.has(word) && word.length > 1) {
      terms.add(hash(stem(word)));
    }
  }
  return terms;
}

/** Enough to bring English plurals and tenses together: swims, swimming and swim. */
function stem(word: string): string {
  if (word.length < 4 || /\d/.test(word)) return word;
  return word
    .replace(/(?<=..)ie[sd]$/, "y")
    .replace(/(?<![su])s$/, "")
    .replace(/(?<=...)(ing|ed|e)$/, "")
    .replace(/(?<=..)([^aeiou])\1$/, "$1");
}

/** FNV-1a. */
function hash(term: string): number {
  let value = 0x811c9dc5 | 0;
  for (let at = 0; at < term.length; at++) value = Math.imul(value ^ term.charCodeAt(at), 0x01000193);
  return value;
}
