import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";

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
