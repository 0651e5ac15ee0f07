import { z } from "zod";
import { type Node, walkNodes } from "../../gateway/prompts/language/nodes.js";
import type { Wording } from "../../gateway/prompts/template.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import type { Problem } from "../../platform/config/problem.js";

export const findingSchema = z.object({
  file: z.string(),
  line: z.number(),
  severity: z.enum(["error", "warning"]),
  rule: z.string(),
  message: z.string(),
  remedy: z.string(),
});

export type Finding = z.output<typeof findingSchema>;

/** `files` holds every file. The compiled parts leave out whatever does not compile. */
export type LintRule = (folder: Pick<Snapshot, "files" | "library" | "policy" | "config">) => Finding[];

export const asError = (problem: Problem): Finding => ({ ...problem, severity: "error" });
export const asWarning = (problem: Problem): Finding => ({ ...problem, severity: "warning" });

export function nodesOf({ messages, body }: Wording): Node[] {
  return [...messages.flatMap(({ nodes }) => nodes), ...body];
}

/** Each tag that reads a variable, with the first name on its path. `{{.}}` has the name "". */
export function usesOf(nodes: readonly Node[]) {
  return [...walkNodes(nodes)].flatMap((node) => {
    if (node.kind !== "value" && node.kind !== "section") return [];
    return (node.kind === "value" ? node.choices : [node.reference])
      .filter(({ root }) => root === "nearest" || root === "payload")
      .map(({ steps }) => ({ name: String(steps[0] ?? ""), node, place: { file: node.file, line: node.line } }));
  });
}

export function formatFinding({ file, line, severity, rule, message, remedy }: Finding): string {
  return `${file}:${line}: ${severity} [${rule}] ${message} ${remedy}`;
}
