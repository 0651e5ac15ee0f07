import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
// Built first, so that the schemas come from the source as it is now.
await import("./build.mjs");
const { editorSchemas } = await import("../dist/governance/authoring/editor-schemas.js");

mkdirSync("schemas", { recursive: true });
for (const [name, text] of editorSchemas()) {
  writeFileSync(`schemas/${name}`, text);
  console.log(`schemas/${name}`);
}
