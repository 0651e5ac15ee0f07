import type { Node, Place, Reference } from "../../gateway/prompts/language/nodes.js";
import { objectOf } from "../../gateway/prompts/schema-shapes.js";
import type { AnyTemplate, Wording } from "../../gateway/prompts/template.js";
import { asError, asWarning, type Finding, type LintRule, nodesOf, usesOf } from "./finding.js";
import { declarationsOf } from "./placeholders.js";

const RULE = "unguarded-variable";
const FREE_TEXT_NAME = /(^|_)(message|notes?|comments?|report|feedback|transcript|question|user_input|user_text)$/i;

export const unguardedVariables: LintRule = ({ library }) => {
  const untrustedBy = (templates: readonly AnyTemplate[]) =>
    new Set(templates.flatMap(({ wordings }) => wordings.flatMap(({ inputs }) => [...inputs.untrusted])));
  const untrustedAnywhere = untrustedBy(library.templates);
  const untrustedByOtherTiers = untrustedBy([...library.system, ...library.welfare]);
  return library.templates.flatMap((template) =>
    template.wordings.flatMap((wording) =>
      template.tier === "system"
        ? inSystemMessage(template, wording.body, untrustedAnywhere)
        : [
            ...inSystemMessage(
              template,
              wording.messages.flatMap(({ role, nodes }) => (role === "system" ? nodes : [])),
              wording.inputs.untrusted,
            ),
            ...unwrapped(template, wording, untrustedByOtherTiers),
          ],
    ),
  );
};

function inSystemMessage(template: AnyTemplate, nodes: readonly Node[], untrusted: ReadonlySet<string>): Finding[] {
  const declared = declarationsOf(template);
  /** The untrusted variable that a tag may read from. `sections` has that of each section around it, innermost first. */
  const sourceOf = ({ root, steps }: Reference, sections: readonly (string | undefined)[]) => {
    if (root !== "nearest" && root !== "payload") return undefined;
    const around = root === "nearest" ? sections : [];
    if (steps.length === 0) return around.length > 0 ? around[0] : [...untrusted][0];
    const name = String(steps[0]);
    if (untrusted.has(name)) return name;
    return declared.has(name) ? undefined : around.find(Boolean);
  };
  const inserted = (
    within: readonly Node[],
    sections: readonly (string | undefined)[],
  ): { name: string; place: Place }[] =>
    within.flatMap((node) => {
      if (node.kind === "section")
        return inserted(node.children, node.inverted ? sections : [sourceOf(node.reference, sections), ...sections]);
      if (node.kind !== "value") return [];
      const names = node.choices.flatMap((choice) => sourceOf(choice, sections) ?? []);
      return names.map((name) => ({ name, place: { file: node.file, line: node.line } }));
    });
  return inserted(nodes, []).map(({ name, place }) =>
    asError({
      ...place,
      rule: RULE,
      message: `The untrusted ${name} goes into a system message.`,
      remedy: "Move it to the task's body.",
    }),
  );
}

function unwrapped({ frontMatter }: AnyTemplate, wording: Wording, untrustedElsewhere: ReadonlySet<string>): Finding[] {
  const nodes = nodesOf(wording);
  // In a task that is a single placeholder, the caller's text is meant to be the instruction.
  if (nodes.length === 1) return [];
  return insertions(nodes).flatMap(({ name, place }) => {
    const declared = {
      ...objectOf(objectOf(frontMatter.input_schema?.properties)[name]),
      ...frontMatter.variables[name],
    };
    if (declared.trusted !== undefined || !Object.hasOwn(objectOf(wording.inputs.schema.properties), name)) return [];
    const found = {
      ...place,
      rule: RULE,
      remedy: "Under variables, give it trusted: false, or trusted: true if you vouch for it.",
    };
    if (untrustedElsewhere.has(name))
      return asError({ ...found, message: `Another tier calls ${name} untrusted, but it is not wrapped here.` });
    const isFreeText =
      FREE_TEXT_NAME.test(name) && (declared.type ?? "string") === "string" && !declared.enum && !declared.pattern;
    return isFreeText
      ? asWarning({ ...found, message: `${name} looks like text from outside, and is not wrapped.` })
      : [];
  });
}

function insertions(nodes: readonly Node[]) {
  return usesOf(nodes).filter(({ node }) => node.kind === "value");
}
