import { walkNodes } from "../../gateway/prompts/language/nodes.js";
import { asError, type LintRule } from "./finding.js";

/** A section is shown or not by what a caller sends, which must never decide what the System tier says. */
export const systemSections: LintRule = ({ library }) =>
  library.templates
    .flatMap((template) => (template.tier === "system" ? [...walkNodes(template.wording.body)] : []))
    .flatMap((node) =>
      node.kind === "section" && node.reference.root !== "gateway"
        ? asError({
            file: node.file,
            line: node.line,
            rule: "system-section",
            message: "A payload could switch this section of the System tier off.",
            remedy: "Make its wording unconditional, or move it to a task or a welfare snippet.",
          })
        : [],
    );
