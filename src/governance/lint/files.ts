import { posix } from "node:path";
import { APPROVALS_FOLDER } from "../../gateway/snapshot/prompt-content.js";
import { collectProblems, type Problem } from "../../platform/config/problem.js";
import { parseApproval } from "../approvals/approval.js";
import { findBrokenReferences } from "../evals/references.js";
import { readTests } from "../evals/test-file.js";
import { checkLock } from "../releases/lock.js";
import { asError, asWarning, type LintRule } from "./finding.js";

export const fileNames: LintRule = ({ library }) =>
  library.templates.flatMap(({ file, id, version, major, problemAt }) => {
    if ([`${id}.v${version}.md`, `${id}.v${major}.md`].includes(posix.basename(file))) return [];
    const key = posix.basename(file).startsWith(`${id}.`) ? "version" : "id";
    const message = `The file's name does not match id ${id} and version ${version}.`;
    return asError(problemAt([key], "file-name", message, `Rename it to ${id}.v${version}.md, or correct the ${key}.`));
  });

export const singleDrafts: LintRule = ({ library }) => {
  const drafts = library.templates.filter(({ frontMatter }) => frontMatter.status === "draft");
  return drafts.flatMap((draft) => {
    const newest = drafts.find(({ tier, id }) => tier === draft.tier && id === draft.id) ?? draft;
    const message = `${draft.id} has another draft, ${newest.file}.`;
    return newest === draft ? [] : asError(draft.problemAt(["status"], "draft", message, "Keep one draft at a time."));
  });
};

export const approvalFiles: LintRule = ({ files }) =>
  [...files]
    .filter(([file, text]) => file.startsWith(APPROVALS_FOLDER) && file.endsWith(".json") && !parseApproval(text))
    .map(([file]) =>
      asError({
        file,
        line: 1,
        rule: "approval",
        message: "This is not an approval.",
        remedy: "Restore it, or delete it.",
      }),
    );

/** An unpublished template is only a warning until approvals are enforced. */
export const publishedVersions: LintRule = (folder) => {
  const problems: Problem[] = [];
  collectProblems(problems, () => problems.push(...checkLock(folder)));
  return problems.map((problem) =>
    (problem.rule === "unpublished" && !folder.config.governance.enforce ? asWarning : asError)(problem),
  );
};

export const testFiles: LintRule = ({ files }) => readTests(files).problems.map(asError);

export const testReferences: LintRule = ({ files, library }) =>
  readTests(files).tests.flatMap((test) => findBrokenReferences(test, library).map(asError));
