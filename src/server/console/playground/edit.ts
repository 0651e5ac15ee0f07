import { authorize } from "../../../gateway/auth/authorize.js";
import type { Caller } from "../../../gateway/auth/caller.js";
import { lintFiles } from "../../../governance/lint/lint.js";
import { changesForEdit } from "../../../governance/releases/versions.js";
import { applyChanges } from "../../../governance/review/changes.js";
import { proposalRequestSchema } from "../../../governance/review/proposal-schema.js";
import { createProposal, wholeLibrary } from "../../../governance/review/proposals.js";
import { LoadError } from "../../../platform/config/problem.js";
import { GatewayError } from "../../../platform/errors.js";
import { parseInput } from "../../../platform/parse-input.js";
import { sha256 } from "../../../platform/sha256.js";
import type { Visit } from "../visit.js";

export type Edit = ReturnType<typeof editOf>;
export type EditCheck = ReturnType<typeof checkEdit>;

/** The template that the address names, and the text that the form holds for it. */
export function editOf({ context, snapshot, caller, form }: Visit<Caller>) {
  authorize(caller, "propose", wholeLibrary(snapshot));
  const template = snapshot.library.templates.find(({ file }) => file === context.req.query("file"));
  if (!template) throw new GatewayError("NOT_FOUND", "There is no such template. Pick one in the playground.");
  const original = snapshot.files.get(template.file) ?? "";
  return { template, original, text: form.get("text") ?? original };
}

/** `changes` is absent while the text does not compile. `savedAs` is the file that the findings' lines are in. */
export function checkEdit({ snapshot, gateway: { env } }: Visit, { template: { file }, text }: Edit) {
  const inPlace = applyChanges(snapshot.files, { [file]: text });
  try {
    const changes = changesForEdit(snapshot, file, text, env);
    const { findings } = lintFiles(applyChanges(snapshot.files, changes), env, snapshot);
    const savedAs = Object.keys(changes).find((path) => path.endsWith(".md")) ?? file;
    return {
      changes,
      savedAs,
      findings: findings.filter((finding) => finding.file === savedAs || finding.severity === "error"),
    };
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    // Lint reports more than the load does, such as banned terms.
    const isAtFault = (path: string) => path === file || error.problems.some((problem) => problem.file === path);
    return {
      savedAs: file,
      findings: lintFiles(inPlace, env, snapshot).findings.filter(({ file }) => isAtFault(file)),
    };
  }
}

export function proposeEdit(visit: Visit<Caller>, edit: Edit) {
  const { gateway, caller, form } = visit;
  if (form.get("base") !== sha256(edit.original)) {
    const remedy = "What changes now compares your text with theirs. Check it, and submit again.";
    throw new GatewayError("CONFLICT", `Someone changed this template after you opened it. ${remedy}`);
  }
  if (edit.text === edit.original)
    throw new GatewayError("INVALID_REQUEST", "Nothing has changed. Edit the text first.");
  const { changes } = checkEdit(visit, edit);
  if (!changes)
    throw new GatewayError("INVALID_REQUEST", "The template cannot be loaded. Correct the errors under Checks.");
  const request = parseInput(proposalRequestSchema, { message: form.get("message") ?? "", changes });
  if (request.message === "")
    throw new GatewayError("INVALID_REQUEST", "Say why, so that reviewers can judge the change.");
  return createProposal(gateway, caller, request);
}
