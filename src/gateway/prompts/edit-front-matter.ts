import { isDeepStrictEqual } from "node:util";
import { type Document, isMap, isNode, parseDocument, type ToStringOptions } from "yaml";
import { splitFrontMatter } from "./template-file.js";

/** Gives a template's text with its front matter edited. Comments, the order of keys and the body stay as they were. */
export function editFrontMatter(file: string, text: string, edit: (frontMatter: Document) => void): string {
  const { yaml = "", body } = splitFrontMatter(file, text);
  const written = `${yaml}\n`;
  const style = styleOf(written);
  const document = parseDocument(written);
  const before = document.toString(style);
  edit(document);
  const after = document.toString(style);

  // The library prints in its own layout, so an entry that the edit left alone is taken from the file.
  const originals = entriesOf(written);
  const asWritten = new Map(entriesOf(before).map((entry, index) => [entry, entry && originals[index]]));
  const spliced = entriesOf(after)
    .map((entry) => asWritten.get(entry) ?? entry)
    .join("");
  return `---\n${meanTheSame(spliced, after) ? spliced : after}---\n${body.text}`;
}

function styleOf(yaml: string): ToStringOptions {
  return {
    lineWidth: 0,
    indent: /^\w+:\n( +)\w/m.exec(yaml)?.[1]?.length ?? 2,
    indentSeq: !/^- /m.test(yaml),
    flowCollectionPadding: /[[{] \S/.test(yaml),
  };
}

/** The text cut before each top-level key, and before the comments and empty lines that end each entry. */
function entriesOf(yaml: string): string[] {
  const { contents } = parseDocument(yaml);
  const keys = isMap(contents) && !contents.flow ? contents.items.map(({ key }) => key) : [];
  const starts = [0, ...keys.map((key) => (isNode(key) ? yaml.lastIndexOf("\n", key.range[0]) + 1 : 0))];
  return starts.flatMap((start, index) => {
    const lines = yaml.slice(start, starts[index + 1]).split(/(?<=\n)/);
    const end = lines.findLastIndex((line) => !/^(#|\n)/.test(line)) + 1;
    return [lines.slice(0, end).join(""), lines.slice(end).join("")];
  });
}

function meanTheSame(candidate: string, yaml: string): boolean {
  const document = parseDocument(candidate);
  return document.errors.length === 0 && isDeepStrictEqual(document.toJS(), parseDocument(yaml).toJS());
}
