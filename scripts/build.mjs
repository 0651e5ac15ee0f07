import { execFileSync } from "node:child_process";
import { chmodSync, cpSync, rmSync, statSync } from "node:fs";

// A file whose source has moved would otherwise stay, and be packed.
rmSync("dist", { recursive: true, force: true });
for (const project of ["src/server/console/browser", "."]) {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", project], { stdio: "inherit" });
}
// The compiler leaves out the console's styles and images, and the redactor's word lists, weights and credits.
cpSync("src", "dist", {
  recursive: true,
  filter: (path) => statSync(path).isDirectory() || /\.(css|svg|txt|bin|md)$/.test(path),
});
chmodSync("dist/cli/main.js", 0o755);
