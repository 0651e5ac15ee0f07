/** Wording, a tag that gives a value, or a tag that gives no text: a section's start or end, or a comment. */
export type Piece = { text: string } | { value: string } | { block: string };

/** A tag that renders as nothing. It stops Mustache from dropping a line that has only block tags. */
const NOTHING = '{{""}}';

/** Writes pieces as a template that gives exactly their wording, braces and line ends included. */
export function writePieces(pieces: readonly Piece[]): string {
  const lines: Piece[][] = [[]];
  for (const piece of pieces) {
    const parts = "text" in piece ? piece.text.split("\n").map((text) => ({ text })) : [piece];
    for (const [index, part] of parts.entries()) {
      if (index > 0) lines.push([]);
      const line = lines.at(-1) ?? [];
      const last = line.at(-1);
      if ("text" in part && last && "text" in last) last.text += part.text;
      else if (!("text" in part) || part.text !== "") line.push(part);
    }
  }
  return lines.map(writeLine).join("\n");
}

function writeLine(line: readonly Piece[]): string {
  const written = line.map((piece, index) => {
    if ("text" in piece) return escapeBraces(piece.text, index < line.length - 1);
    return "value" in piece ? piece.value : piece.block;
  });
  const blocks = line.filter((piece) => "block" in piece).length;
  const isDropped =
    blocks > 0 && line.every((piece) => ("text" in piece ? piece.text.trim() === "" : "block" in piece));
  if (!isDropped) return written.join("");
  // Mustache drops each tag's own line, so the line break that the source kept is added after them.
  return blocks === line.length ? `${written.join("\n")}\n` : written.join("") + NOTHING;
}

function escapeBraces(text: string, isBeforeTag: boolean): string {
  return text.replace(isBeforeTag ? /\{{2,}|\{$/g : /\{{2,}/g, (braces) => `{{${quote(braces)}}}`);
}

/** A literal for a tag. A brace is escaped so that it cannot close the tag. */
export function quote(text: string): string {
  return `"${text.replace(/["\\}]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

/** Whether a path's first name would be read here as the payload itself or as the request's metadata. */
export function isRootName(name: unknown): boolean {
  return name === "input" || name === "selected" || name === "meta";
}
