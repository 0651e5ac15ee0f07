import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { isPromptContent } from "../../gateway/snapshot/prompt-content.js";
import { changedPaths, type SourceFiles } from "../../gateway/snapshot/read-folder.js";
import { normaliseText } from "../../platform/config/decode-text.js";
import { GatewayError } from "../../platform/errors.js";

/** New text by path. Null removes the file. */
export type Changes = Record<string, string | null>;

export function changesBetween(before: SourceFiles, after: SourceFiles): Changes {
  return Object.fromEntries(changedPaths(before, after).map((path) => [path, after.get(path) ?? null]));
}

/** Gives the files as they would be read back from disk. Changes come from outside, so each is checked. */
export function applyChanges(files: SourceFiles, changes: Changes): SourceFiles {
  const result = new Map(files);
  for (const [path, text] of Object.entries(changes)) {
    if (!isPromptContent(path) || path.length > 200 || path.split("/").length > 8 || /[:\p{Cf}\p{Cs}]/u.test(path)) {
      const message =
        "A proposal changes only config/policy.yaml and text files in prompts/, other than approvals. Leave other paths out.";
      throw new GatewayError("INVALID_REQUEST", message);
    }
    if (text !== null && /[\0\p{Cs}]/u.test(text))
      throw new GatewayError("INVALID_REQUEST", `${path} is not text. Save it as UTF-8.`);
    if (text === null) result.delete(path);
    else result.set(path, normaliseText(text));
  }
  return result;
}

/** Past this, finding the shortest diff would hold up the gateway, so the file is shown as replaced. */
const MAX_EDITED_LINES = 1000;

export function unifiedDiff(path: string, before: string | null, after: string | null): string {
  const from = before === null ? "/dev/null" : `a/${path}`;
  const to = after === null ? "/dev/null" : `b/${path}`;
  const patch = (a: string, b: string, maxEditLength: number) =>
    createTwoFilesPatch(from, to, a, b, undefined, undefined, { maxEditLength, headerOptions: FILE_HEADERS_ONLY });
  const marked = (mark: string, text: string | null) =>
    text?.replace(/^(?=[\s\S])/gm, mark).replace(/\n?$/, "\n") ?? "";
  return (
    patch(before ?? "", after ?? "", MAX_EDITED_LINES) ??
    `--- ${from}\n+++ ${to}\n${marked("-", before)}${marked("+", after)}`
  );
}
