import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";

execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "training"], { stdio: "inherit" });
const LISTS = "src/gateway/redaction/lexicon/lists";
cpSync(LISTS, `build/${LISTS}`, { recursive: true });
// The first argument names the trainer, and the rest are its own.
const [trainer] = process.argv.splice(2, 1);
await import(`../build/training/${trainer}.js`);
