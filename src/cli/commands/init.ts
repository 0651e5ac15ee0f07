import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Command } from "commander";
import { parseDocument } from "yaml";
import { readFolder } from "../../gateway/snapshot/read-folder.js";
import { GATEWAY_FILE, parseGatewayConfig } from "../../platform/config/gateway-config.js";
import { PACKAGE_DIR } from "../../platform/package.js";
import { printData } from "../output.js";

const IGNORED = "/data/\n.env\nnode_modules/\n";
/** A checkout is a gateway folder too, and may have gained a people directory and approvals of its own. */
const NOT_COPIED = /^config\/(?!(gateway|models|policy)\.yaml$)|^prompts\/approvals\//;

export function define(command: Command): void {
  command.argument("[dir]", "the gateway folder to make", ".").option("--json", "print JSON").action(init);
}

function init(dir: string, options: { json?: boolean }): void {
  const starter = new Map([...readFolder(PACKAGE_DIR)].filter(([path]) => !NOT_COPIED.test(path)));
  starter.set(GATEWAY_FILE, withoutKeys(starter.get(GATEWAY_FILE) ?? ""));
  starter.set(".env.example", readFileSync(join(PACKAGE_DIR, ".env.example"), "utf8"));
  starter.set(".gitignore", IGNORED);

  const kept = [...starter.keys()].filter((path) => existsSync(join(dir, path)));
  const written = [...starter.keys()].filter((path) => !kept.includes(path));
  for (const path of written) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), starter.get(path) ?? "", { flag: "wx" });
  }
  const ignoresSecrets = /^\/?\.env\b/m.test(readFileSync(join(dir, ".gitignore"), "utf8"));
  printData(options, { written, kept }, () =>
    [
      `Wrote ${written.length} files to ${dir}${kept.length > 0 ? `, and kept the ${kept.length} that were there` : ""}.`,
      ...(ignoresSecrets ? [] : ["Add .env and /data/ to your .gitignore."]),
      `Start the gateway with: tiergate serve${dir === "." ? "" : ` --dir ${dir}`}`,
    ].join("\n"),
  );
}

function withoutKeys(config: string): string {
  if (parseGatewayConfig(config).keys.length === 0) return config;
  const document = parseDocument(config);
  document.set("keys", []);
  return document.toString({ lineWidth: 0 });
}
