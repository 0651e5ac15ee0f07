import { type Document, isCollection, isMap, isNode, isPair, isScalar, type Node } from "yaml";

export type FieldPath = readonly (string | number)[];

/** Sets a value, and keeps the comments of the one that it replaces. */
export function setField(document: Document, path: FieldPath, value: unknown): void {
  const keys = asWritten(document, path);
  const old = document.getIn(keys, true);
  const node = document.createNode(value, { aliasDuplicateObjects: false });
  if (isNode(old)) Object.assign(node, { comment: old.comment, commentBefore: old.commentBefore });
  if (isCollection(old) && isCollection(node)) node.flow = old.flow && old.items.length > 0;
  if (isScalar(old) && isScalar(node)) node.anchor = old.anchor;
  document.setIn(keys, node);
}

/** Removes a key or a list's item, and tells whether it was there. The comment above it stays. */
export function removeField(document: Document, path: FieldPath): boolean {
  const keys = asWritten(document, path);
  const parent = document.getIn(keys.slice(0, -1), true);
  if (!isCollection(parent) || !parent.has(keys.at(-1))) return false;
  const before: unknown[] = [...parent.items];
  parent.delete(keys.at(-1));
  const index = before.findIndex((item, position) => item !== parent.items[position]);
  const comment = headOf(before[index])?.commentBefore;
  const next = headOf(parent.items[index]);
  if (comment && next) next.commentBefore = [comment, next.commentBefore].filter(Boolean).join("\n");
  else if (comment) document.comment = [comment, document.comment].filter(Boolean).join("\n");
  return true;
}

function headOf(item: unknown): Node | undefined {
  const head = isPair(item) ? item.key : item;
  return isNode(head) ? head : undefined;
}

/** A config named 2025 has a number for its key, which the text "2025" would not find. */
function asWritten(document: Document, path: FieldPath): unknown[] {
  const keys: unknown[] = [];
  for (const step of path) {
    const parent = document.getIn(keys, true);
    const pair = isMap(parent) ? parent.items.find(({ key }) => String(key) === step) : undefined;
    keys.push(isScalar(pair?.key) ? pair.key.value : step);
  }
  return keys;
}
