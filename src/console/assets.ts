import { readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_DIR } from "../package.js";

const STYLES = ["base", "shell", "surfaces", "forms", "tables", "charts", "wording"];
const SCRIPTS = ["regions", "live-calls", "playground", "editor"] as const;

export type Script = (typeof SCRIPTS)[number];

/** Every file that the pages load, by name. They are read once, so no request ever names a path on disk. */
export function createAssets(): ReadonlyMap<string, { type: string; text: string }> {
  const asset = (type: string, files: string[]) => ({
    type: `${type}; charset=utf-8`,
    text: files.map((file) => readFileSync(join(PACKAGE_DIR, "dist/console", file), "utf8")).join("\n"),
  });
  const styleFiles = STYLES.map((name) => `styles/${name}.css`);
  return new Map([
    ["console.css", asset("text/css", styleFiles)],
    ["icon.svg", asset("image/svg+xml", ["icon.svg"])],
    ...SCRIPTS.map((name) => [`${name}.js`, asset("text/javascript", [`browser/${name}.js`])] as const),
  ]);
}
