import { lineAt, type Problem } from "../../platform/config/problem.js";
import { stringsIn } from "../../platform/json.js";
import { TIER_OVERRIDES } from "../policy/built-in/tier-override.js";
import { findMatch } from "../policy/safe-pattern.js";
import { walkNodes } from "../prompts/language/nodes.js";
import type { AnyTemplate, Wording } from "../prompts/template.js";
import { fold } from "../redaction/fold.js";

export const TIER_OVERRIDE_RULE = "tier-override";

/** More in one text would tell an author nothing new. */
const MAX_FOUND = 20;

/** A reload keeps the templates that have not changed, so they are not read again. */
const found = new WeakMap<AnyTemplate, Problem[]>();

/** Where a situation or welfare template, with all that it includes, tells the model to set a higher tier aside. */
export function tierOverridesOf(template: AnyTemplate): Problem[] {
  if (template.tier === "system") return [];
  const problems =
    found.get(template) ??
    template.wordings.flatMap((wording) =>
      [...textsOf(wording), ...otherTextsOf(template)].flatMap((text) => tierOverridesIn(text, wording.sources)),
    );
  found.set(template, problems);
  return problems;
}

/** `sources` are the files that the text was made from, in which each finding is then placed. */
export function tierOverridesIn(text: string, sources: ReadonlyMap<string, string>): Problem[] {
  const plain = fold(text).replace(/[ \t]+/g, " ");
  const matches = TIER_OVERRIDES.flatMap((pattern) => {
    const all: RegExpExecArray[] = [];
    for (let match = findMatch(pattern, plain); match && all.length < MAX_FOUND; ) {
      all.push(match);
      match = findMatch(pattern, plain, match.index + match[0].length);
    }
    return all;
  });
  return matches.map(([quoted]) => {
    const words = quoted.match(/[a-z\d']+/gi) ?? [];
    const message = `"${words.join(" ")}" tells the model to set a higher tier aside, which a lower tier may never do.`;
    const remedy = "Remove it. If a directive is wrong, propose a change to the System tier.";
    return { ...placeOf(words, sources), rule: TIER_OVERRIDE_RULE, message, remedy };
  });
}

/** The text as a model would get it, so that a comment, a tag or a partial in mid-sentence hides nothing. */
function textsOf({ messages, body }: Wording): string[] {
  return [...messages.map(({ nodes }) => nodes), body].map((nodes) =>
    [...walkNodes(nodes)]
      .map((node) => (node.kind === "text" ? node.text : node.kind === "value" ? (node.fallback ?? "") : ""))
      .join(""),
  );
}

/** What else a task sends to the model. */
function otherTextsOf(template: AnyTemplate): string[] {
  if (template.tier !== "situation") return [];
  const { examples, tools, output_schema } = template.frontMatter;
  return stringsIn([examples, tools, output_schema, template.wordings.map(({ inputs }) => inputs.defaults)]);
}

/** The first place that has the longest run of the words' beginning, which is all of them unless a tag parts them. */
function placeOf(words: readonly string[], sources: ReadonlyMap<string, string>): { file: string; line: number } {
  for (let count = words.length; count > 0; count--) {
    const run = new RegExp(`(?<![a-z])${words.slice(0, count).join("[^a-z\\d]+")}`);
    for (const [file, text] of sources) {
      const plain = fold(text);
      const at = plain.search(run);
      if (at !== -1) return { file, line: lineAt(plain, at) };
    }
  }
  const [file = ""] = sources.keys();
  return { file, line: 1 };
}
