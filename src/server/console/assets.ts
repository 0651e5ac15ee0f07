import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { PACKAGE_DIR } from "../../platform/package.js";

const STYLES = ["base", "shell", "surfaces", "lists", "forms", "tables", "charts", "wording"];
const SCRIPTS = ["regions", "live-calls", "playground", "editor"] as const;
const FONT_SUBSETS = ["latin", "latin-ext"];

export type Script = (typeof SCRIPTS)[number];

/** Every file that the pages load, by name. They are read once, so no request ever names a path on disk. */
export function createAssets(): ReadonlyMap<string, { type: string; bytes: Buffer<ArrayBuffer> }> {
  const read = (type: string, files: string[]) => ({
    type,
    bytes: Buffer.concat(files.map((file) => readFileSync(file))),
  });
  const text = (type: string, files: string[]) =>
    read(
      `${type}; charset=utf-8`,
      files.map((file) => join(PACKAGE_DIR, "dist/server/console", file)),
    );
  const font = (subset: string) =>
    createRequire(import.meta.url).resolve(`@fontsource-variable/inter/files/inter-${subset}-wght-normal.woff2`);
  const styleFiles = STYLES.map((name) => `styles/${name}.css`);
  return new Map([
    ["console.css", text("text/css", styleFiles)],
    ["icon.svg", text("image/svg+xml", ["icon.svg"])],
    ...SCRIPTS.map((name) => [`${name}.js`, text("text/javascript", [`browser/${name}.js`])] as const),
    ...FONT_SUBSETS.map((subset) => [`inter-${subset}.woff2`, read("font/woff2", [font(subset)])] as const),
  ]);
}
