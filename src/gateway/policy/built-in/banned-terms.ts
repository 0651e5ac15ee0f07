import type { PolicyConfig } from "../../../platform/config/policy-config.js";
import { phrasesPattern, termSource } from "../phrases.js";
import type { Pattern } from "../safe-pattern.js";

export interface BannedTermUse {
  term: string;
  prefer: string;
  index: number;
}

const BUILT_IN = [
  { term: "wheelchair-bound", prefer: "uses a wheelchair" },
  { term: "confined to a wheelchair", prefer: "uses a wheelchair" },
  { term: "handicapped", prefer: "person with disability" },
  { term: "crippled", prefer: "person with physical disability" },
  { term: "cripple", prefer: "person with physical disability" },
  { term: "retarded", prefer: "person with intellectual disability" },
  { term: "retard", prefer: "person with intellectual disability" },
  { term: "mentally defective", prefer: "person with intellectual disability" },
  { term: "deaf and dumb", prefer: "Deaf" },
  { term: "mongoloid", prefer: "person with Down syndrome" },
  { term: "midget", prefer: "person of short stature" },
];

export function compileBannedTerms(configured: PolicyConfig["banned_terms"]): {
  pattern: Pattern;
  find(text: string): BannedTermUse[];
} {
  const all = [...BUILT_IN.map((entry) => ({ ...entry, enabled: true })), ...configured];
  const terms = [...new Map(all.map((entry) => [termSource(entry.term.toLowerCase()), entry])).values()]
    .filter(({ enabled }) => enabled)
    .sort((a, b) => b.term.length - a.term.length)
    .map(({ term, prefer }) => ({ term, prefer, whole: new RegExp(`^${termSource(term)}$`, "i") }));
  const pattern = phrasesPattern(
    terms.map(({ term }) => term),
    termSource,
  );

  function find(text: string): BannedTermUse[] {
    pattern.regex.lastIndex = 0;
    return [...text.matchAll(pattern.regex)].flatMap(({ 0: found, index }) => {
      const entry = terms.find(({ whole }) => whole.test(found));
      return entry ? [{ term: entry.term, prefer: entry.prefer, index }] : [];
    });
  }

  return { pattern, find };
}
