import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** A folder with these files in it, removed when the test ends. */
export function tempDir(files = {}) {
  const dir = mkdtempSync(join(tmpdir(), "tiergate-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 3 }));
  writeFiles(dir, files);
  return dir;
}

/** A null removes the file. */
export function writeFiles(dir, files) {
  for (const [file, content] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, file)), { recursive: true });
    if (content === null) rmSync(join(dir, file), { recursive: true, force: true });
    else writeFileSync(join(dir, file), content);
  }
}

export const read = (dir, file) => readFileSync(join(dir, file), "utf8");
