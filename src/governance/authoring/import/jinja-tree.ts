import { type Conversion, type ForeignText, refuse } from "./conversion.js";
import { type JinjaTag, type JinjaToken, tokeniseJinja } from "./jinja-tokens.js";

export interface JinjaBlock {
  kind: "if" | "for";
  tag: JinjaTag;
  /** What follows the keyword. */
  clause: string;
  children: JinjaNode[];
  /** After `else`. An `elif` is an `if` in here. */
  otherwise?: JinjaNode[];
}

export type JinjaNode = JinjaToken | JinjaBlock;

const MAX_DEPTH = 32;

export function parseJinja(source: ForeignText, conversion: Conversion): JinjaNode[] {
  const root: JinjaNode[] = [];
  const open: JinjaBlock[] = [];
  const isElif = (block: JinjaBlock | undefined) => block?.tag.content.startsWith("elif");

  for (const token of tokeniseJinja(source, conversion)) {
    const innermost = open.at(-1);
    const siblings = innermost ? (innermost.otherwise ?? innermost.children) : root;
    if (token.kind !== "statement") {
      siblings.push(token);
      continue;
    }
    const [, keyword = "", clause = ""] = /^(\w*)\s*(.*)$/s.exec(token.content) ?? [];
    const mayTurn = innermost && !innermost.otherwise;
    if (open.length > MAX_DEPTH) {
      refuse(conversion, source, token, `blocks nest deeper than ${MAX_DEPTH}`);
      return [];
    }
    if (keyword === "if" || keyword === "for") {
      const block: JinjaBlock = { kind: keyword, tag: token, clause, children: [] };
      siblings.push(block);
      open.push(block);
    } else if (keyword === "elif" && mayTurn && innermost.kind === "if") {
      const block: JinjaBlock = { kind: "if", tag: token, clause, children: [] };
      innermost.otherwise = [block];
      open.push(block);
    } else if (token.content === "else" && mayTurn) {
      innermost.otherwise = [];
    } else if (token.content === `end${innermost?.kind}`) {
      while (isElif(open.at(-1))) open.pop();
      open.pop();
    } else if (/^(elif|else|endif|endfor|endraw)$/.test(keyword)) {
      refuse(conversion, source, token, "it belongs to no open block");
    } else if (!/^end(set|with|filter|macro|call|block|autoescape)$/.test(keyword) || conversion.refusals.size === 0) {
      refuse(conversion, source, token, `the statement "${keyword}" has no equivalent`);
    }
  }
  for (const block of open) if (!isElif(block)) refuse(conversion, source, block.tag, "it is never closed");
  return root;
}
