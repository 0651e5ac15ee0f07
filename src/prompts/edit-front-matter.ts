import { type Document, parseDocument } from "yaml";
import { splitFrontMatter } from "./template-file.js";

/** Gives a template's text with its front matter edited. Comments, the order of keys and the body stay as they were. */
export function editFrontMatter(file: string, text: string, edit: (frontMatter: Document) => void): string {
  const { yaml = "", body } = splitFrontMatter(file, text);
  const document = parseDocument(yaml);
  edit(document);
  return `---\n${document.toString({ lineWidth: 0, flowCollectionPadding: /[[{] \S/.test(yaml) })}---\n${body.text}`;
}
