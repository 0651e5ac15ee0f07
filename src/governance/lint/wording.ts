import type { Policy } from "../../gateway/policy/policy.js";
import type { AnyTemplate } from "../../gateway/prompts/template.js";
import type { SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { lineAt } from "../../platform/config/problem.js";
import { sourcesOf } from "../releases/lock.js";
import { asError, asWarning, type Finding } from "./finding.js";
import { codePointName, HIDDEN } from "./hidden-characters.js";

const NOT_WORDING = /^prompts\/(tests\/|approvals\/|prompts\.lock$)|\/readme\.md$/i;

const HIDDEN_RUN = new RegExp(`(?:${HIDDEN.source})+`, "gu");

/** A single word that starts in lower case is an identifier, such as maxLength, and not a person's name. */
const IDENTIFIER = /^[a-z]\w*$/;

/** More of one kind in one file would tell an author nothing new. */
const MAX_FINDINGS = 50;

/** These read the text as it is, so they work on a file that does not compile. */
export function wordingFindings(files: SourceFiles, policy: Policy, templates: readonly AnyTemplate[]): Finding[] {
  const included = new Set(templates.flatMap((template) => [...sourcesOf(template).keys()]));
  return [...files]
    .filter(([file]) => included.has(file) || (file.startsWith("prompts/") && !NOT_WORDING.test(file)))
    .flatMap(([file, text]) => {
      const at = (offset: number, rule: string, message: string, remedy: string) => ({
        file,
        line: lineAt(text, offset),
        rule,
        message,
        remedy,
      });
      const banned = policy
        .findBannedTerms(text)
        .slice(0, MAX_FINDINGS)
        .map(({ term, prefer, index }) =>
          asError(at(index, "banned-term", `"${term}" is a banned term.`, `Prefer "${prefer}".`)),
        );
      const personal = policy
        .findPersonalData(text)
        .filter(({ type, start, end }) => type !== "PERSON" || !IDENTIFIER.test(text.slice(start, end)))
        .slice(0, MAX_FINDINGS)
        .map(({ type, start, end }) => {
          // The value is not quoted, because findings end up in CI logs.
          const message = `Column ${start - text.lastIndexOf("\n", start)} holds what looks like personal data (${type}).`;
          const remedy = "Pass it in a placeholder. If it is not personal, add it to pii.allow in config/policy.yaml.";
          const isLoneName = type === "PERSON" && !/\s/.test(text.slice(start, end));
          return (isLoneName ? asWarning : asError)(at(start, "personal-data", message, remedy));
        });
      const hidden = [...text.matchAll(HIDDEN_RUN)].slice(0, MAX_FINDINGS).map(({ 0: found, index }) => {
        const message = `A model reads ${codePointName(found)} here, but a reviewer cannot see it.`;
        return asError(at(index, "hidden-character", message, "Delete it."));
      });
      return [...banned, ...personal, ...hidden];
    });
}
