// Runs the named measurements, or all of them, one after another.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { machine } from "../support/figures.mjs";

const asked = process.argv.slice(2);
console.log(machine());
for (const name of asked.length > 0
  ? asked
  : ["soak", "streams", "payloads", "templates", "stalls", "snippets", "events"]) {
  execFileSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, import.meta.url))], { stdio: "inherit" });
}
