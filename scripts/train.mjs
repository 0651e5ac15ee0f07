import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "training"], { stdio: "inherit" });
const LISTS = "src/gateway/redaction/lexicon/lists";
cpSync(LISTS, `build/${LISTS}`, { recursive: true });
await import("../build/training/train.js");
