import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, statSync } from "node:fs";

for (const project of ["src/console/browser", "."]) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", project], { stdio: "inherit" });
}
// The compiler leaves out the console's styles and images.
cpSync("src", "dist", { recursive: true, filter: (path) => statSync(path).isDirectory() || /\.(css|svg)$/.test(path) });
chmodSync("dist/cli/main.js", 0o755);
