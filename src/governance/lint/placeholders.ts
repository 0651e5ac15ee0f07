import { distance } from "fastest-levenshtein";
import { isActive } from "../../gateway/prompts/library.js";
import { objectOf, stringsOf } from "../../gateway/prompts/schema-shapes.js";
import type { AnyTemplate } from "../../gateway/prompts/template.js";
import { matchesTask } from "../../platform/config/task-pattern.js";
import { asError, asWarning, type LintRule, nodesOf, usesOf } from "./finding.js";

export const undeclaredPlaceholders: LintRule = ({ library }) =>
  library.templates.flatMap((template) => {
    const declared = declarationsOf(template);
    return template.wordings.flatMap((wording) => {
      const uses = usesOf(nodesOf(wording));
      return wording.inputs.required.flatMap((name) => {
        const own = uses.filter((use) => use.name === name);
        const isAnnotated = own.some(({ node }) => Object.keys(node.annotations).length > 0);
        if (!own[0] || declared.has(name) || isAnnotated) return [];
        const token = [...library.byStyleToken.keys()].find((known) => isMisspelling(name, known));
        if (token) {
          const remedy = `Write {{${token}}}, or declare ${name} in required_placeholders.`;
          return asError({
            ...own[0].place,
            rule: "unknown-token",
            message: `{{${name}}} is not a style token.`,
            remedy,
          });
        }
        const message = `{{${name}}} is neither a style token nor declared by ${template.id}.`;
        const remedy = "Add it to required_placeholders or variables, or give it a fallback.";
        // A template that declares nothing leaves it all to inference, which is allowed.
        return (declared.size > 0 ? asError : asWarning)({
          ...own[0].place,
          rule: "undeclared-placeholder",
          message,
          remedy,
        });
      });
    });
  });

export const unusedPlaceholders: LintRule = ({ library }) => {
  const namesIn = (templates: readonly AnyTemplate[]) =>
    new Set(templates.flatMap(({ wordings }) => usesOf(wordings.flatMap(nodesOf))).map(({ name }) => name));
  const usedByOtherTiers = namesIn([...library.system, ...library.welfare]);
  return library.templates.flatMap((template) => {
    const used = namesIn([template]);
    const { inputs } = template.wordings[0] ?? {};
    const sendsWholePayload = template.wordings
      .flatMap(nodesOf)
      .some((node) => node.kind === "value" && node.choices.some(({ steps }) => steps.length === 0));
    return [...declarationsOf(template)].flatMap(([name, path]) => {
      // A variable marked as personal tells the redactor its value, so it has a use even if it is never inserted.
      const hasUse = used.has(name) || usedByOtherTiers.has(name) || inputs?.pii.has(name) || sendsWholePayload;
      if (hasUse || library.reservedNames.has(name)) return [];
      const problem = template.problemAt(
        path,
        "unused-placeholder",
        `${name} is declared but never used.`,
        `Write {{${name}}} in the text, or remove it.`,
      );
      return (inputs?.required.includes(name) ? asError : asWarning)(problem);
    });
  });
};

/** A task's callers send what the task asks for, so a snippet that asks for more makes their calls fail. */
export const attachedPlaceholders: LintRule = ({ library }) =>
  library.templates.flatMap((snippet) => {
    if (snippet.tier !== "welfare") return [];
    if (snippet.frontMatter.status !== "draft" && !library.welfare.includes(snippet)) return [];
    const tasks = library.tasks.filter(
      (task) => isActive(task) && snippet.frontMatter.attach.some((rule) => matchesTask(rule.task, task.pinnedKey)),
    );
    return [...new Set(snippet.wordings.flatMap(({ inputs }) => inputs.required))].flatMap((name) => {
      const [first, ...others] = tasks.filter(
        ({ domain, wordings }) =>
          snippet.wordingFor(domain).inputs.required.includes(name) &&
          wordings.some(({ inputs }) => !inputs.required.includes(name)),
      );
      if (!first) return [];
      const named = others.length > 0 ? `${first.key} and ${others.length} more, which do` : `${first.key}, which does`;
      const message = `${snippet.id} requires ${name}, but attaches to ${named} not.`;
      const remedy = "Give it a fallback, or attach the snippet only to tasks that require it.";
      return asWarning(snippet.problemAt(["attach"], "attached-placeholder", message, remedy));
    });
  });

/** Each declared name, and the key of the front matter that declares it. */
export function declarationsOf({ frontMatter: { required_placeholders, variables, input_schema } }: AnyTemplate) {
  return new Map<string, (string | number)[]>([
    ...stringsOf(input_schema?.required).map((name): [string, string[]] => [name, ["input_schema", "required"]]),
    ...Object.keys(objectOf(input_schema?.properties)).map((name): [string, string[]] => [
      name,
      ["input_schema", "properties", name],
    ]),
    ...Object.keys(variables).map((name): [string, string[]] => [name, ["variables", name]]),
    ...required_placeholders.map((name, index): [string, [string, number]] => [name, ["required_placeholders", index]]),
  ]);
}

function isMisspelling(name: string, token: string): boolean {
  return distance(name.toUpperCase(), token) <= (token.length > 6 ? 2 : 1);
}
