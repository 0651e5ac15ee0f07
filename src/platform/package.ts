import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The installed package, which is also the starter gateway folder. */
export const PACKAGE_DIR = fileURLToPath(new URL("../..", import.meta.url));

export const VERSION: string = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8")).version;
