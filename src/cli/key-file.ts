import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isAlias, isMap, isSeq, type Node, parseDocument, visit, type YAMLMap, YAMLSeq } from "yaml";
import { GATEWAY_FILE, parseGatewayConfig, readGatewayFile } from "../platform/config/gateway-config.js";
import { encodeLike, writeWholeFile } from "../platform/config/write-file.js";

/** Edits the `keys` of `gateway.yaml`, keeping the file's comments, order and encoding. The rest need not be valid. */
export function openKeyFile(dir: string) {
  const text = readGatewayFile(dir);
  const document = parseDocument(text);
  const listed = document.get("keys", true);
  const keys = isSeq(listed) ? listed : new YAMLSeq();
  const entries = () => keys.items.filter((item) => isMap(item));
  const fieldOf = (entry: YAMLMap, field: string): unknown => {
    const value = entry.get(field);
    return isAlias(value) ? value.toJS(document) : value;
  };
  const hashOf = (entry: YAMLMap) => String(fieldOf(entry, "sha256")).toLowerCase();
  const assertParsed = () => {
    // The loader throws the first syntax error, with its line.
    if (document.errors.length > 0) parseGatewayConfig(text);
  };

  /** Other entries may share a removed one's values through an anchor, so they get copies. */
  const inlineAliasesInto = (entry: Node) => {
    const removed = new Set<unknown>();
    visit(entry, { Node: (_, node) => void removed.add(node) });
    visit(document, {
      Alias: (_, alias) =>
        removed.has(alias.resolve(document)) ? document.createNode(alias.toJS(document), { flow: true }) : undefined,
    });
  };

  return {
    isEmpty: () => keys.items.length === 0,
    hashesOf(name: string): string[] {
      const named = entries().filter((entry) => fieldOf(entry, "name") === name);
      if (named.length === 0) assertParsed();
      return named.map(hashOf);
    },
    /** The unchecked entry of a key. */
    entryOf: (hash: string): unknown =>
      entries()
        .find((entry) => hashOf(entry) === hash)
        ?.toJS(document),
    enforcesApprovals: () => document.getIn(["governance", "enforce"]) === true,
    add: (entry: object) => keys.add(entry),
    replaceHash: (from: string, to: string) =>
      entries()
        .find((entry) => hashOf(entry) === from)
        ?.set("sha256", to),
    remove(hashes: readonly string[]): void {
      for (const entry of entries().filter((each) => hashes.includes(hashOf(each)))) {
        inlineAliasesInto(entry);
        keys.items.splice(keys.items.indexOf(entry), 1);
      }
    },
    save(): void {
      assertParsed();
      keys.flow = false;
      document.set("keys", keys);
      const path = join(dir, GATEWAY_FILE);
      const edited = document.toString({ lineWidth: 0 });
      writeWholeFile(path, existsSync(path) ? encodeLike(readFileSync(path), edited) : edited);
    },
  };
}
