import { z } from "zod";
import { joinTiers } from "../../gateway/calls/stored-prompt.js";
import { assembleMessages } from "../../gateway/prompts/assemble.js";
import { formatPath, type Node, type Reference, walkNodes } from "../../gateway/prompts/language/nodes.js";
import type { Library } from "../../gateway/prompts/library.js";
import { formatNotices } from "../../gateway/prompts/output-contract.js";
import { stackTiers, wordingsOf } from "../../gateway/prompts/stack.js";
import type { Task, Wording } from "../../gateway/prompts/template.js";
import type { Segment, Tier } from "../../gateway/redaction/draft-prompt.js";

export const outlineSchema = z
  .array(z.object({ role: z.string(), parts: z.array(z.object({ tier: z.string(), text: z.string() })) }))
  .describe("The assembled messages, with partials in place and placeholders unfilled.");

export type Outline = z.output<typeof outlineSchema>;

/** Needs no payload, and shows both sides of every section, which a filled prompt would not. */
export function outlinePrompt(
  library: Library,
  task: Task,
  situation: Wording,
  askedTokens: readonly string[],
): Outline {
  const nodes = [...situation.messages.flatMap((message) => message.nodes), ...situation.body];
  const written = [...walkNodes(nodes)].flatMap((node) => (node.kind === "style" ? node.token : []));
  const styleTokens = [...written, ...askedTokens.filter((token) => library.byStyleToken.has(token))];
  const stack = stackTiers(library, task, situation, styleTokens);
  const unfilled = (body: readonly Node[], tier: Tier): Segment[] => [
    { text: unparse(body), tier, origin: "template" },
  ];
  const filled = {
    stack,
    styleTokens,
    system: stack.system.map(({ body }) => unfilled(body, "system")),
    messages: situation.messages.map(({ role, nodes }) => ({ role, segments: unfilled(nodes, "task") })),
    situation: unfilled(situation.body, "situation"),
    welfare: stack.welfare.map(({ body }) => unfilled(body, "welfare")),
    hasUntrusted: wordingsOf(stack).some(({ inputs, usesMemory }) => usesMemory || inputs.untrusted.size > 0),
  };
  const wantsJson = task.frontMatter.output_format === "json" || styleTokens.includes("JSON_ONLY");
  const notices = formatNotices(task.output, wantsJson);
  return assembleMessages(filled, { examples: task.examples, history: [], notices }).map(({ role, segments }) => ({
    role,
    parts: joinTiers(segments),
  }));
}

export function outlineText(outline: Outline): string {
  return outline.map(({ role, parts }) => `[${role}]\n${parts.map(({ text }) => text).join("")}\n`).join("\n");
}

function unparse(nodes: readonly Node[]): string {
  const nameOf = ({ root, steps }: Reference) => formatPath(root === "meta" ? [root, ...steps] : steps) || ".";
  return nodes
    .map((node) => {
      if (node.kind === "text") return node.text;
      if (node.kind === "style") return "";
      if (node.kind === "value") {
        const fallback = node.fallback === undefined ? [] : [`"${node.fallback}"`];
        return `{{${[...node.choices.map(nameOf), ...fallback].join(" || ")}}}`;
      }
      const name = nameOf(node.reference);
      return `{{${node.inverted ? "^" : "#"}${name}}}${unparse(node.children)}{{/${name}}}`;
    })
    .join("");
}
