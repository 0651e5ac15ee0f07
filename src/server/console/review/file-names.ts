import { APPROVALS_FOLDER } from "../../../gateway/snapshot/prompt-content.js";
import { LOCK_FILE } from "../../../governance/releases/lock.js";
import { POLICY_FILE } from "../../../platform/config/policy-config.js";
import { listOf, sentenceCase } from "../ui/phrasing.js";

const KINDS = new Map([
  ["system", "Rules for every call"],
  ["situation", "A task's instructions"],
  ["welfare", "A style of answer"],
  ["partials", "A passage that templates share"],
  ["tests", "A test"],
]);
const SUPPORTING = /^prompts\/(partials|tests|approvals)\//;
const NAMES_IN_A_TITLE = 2;

/** What a file is, for someone who has never seen the folder. */
export function nameFile(path: string): { name: string; kind: string } {
  if (path === POLICY_FILE) return { name: "Safety policy", kind: "Personal details, banned terms and rules" };
  if (path === LOCK_FILE) return { name: "List of published versions", kind: "Kept by the gateway" };
  if (path.startsWith(APPROVALS_FOLDER)) return { name: "Signed approvals", kind: "Kept by the gateway" };
  const steps = path.split("/");
  const stem = steps.at(-1)?.split(".")[0] ?? path;
  return { name: sentenceCase(stem).replace(/\bjson\b/i, "JSON"), kind: KINDS.get(steps[1] ?? "") ?? "A file" };
}

/** `Plain language, Safety policy and 3 more` */
export function nameFiles(paths: readonly string[]): string {
  const leading = paths.filter((path) => path !== LOCK_FILE && !SUPPORTING.test(path));
  const telling = leading.length > 0 ? leading : paths;
  const names = [...new Set(telling.map((path) => nameFile(path).name))];
  const more = names.length - NAMES_IN_A_TITLE;
  return listOf(more > 1 ? [...names.slice(0, NAMES_IN_A_TITLE), `${more} more`] : names);
}
