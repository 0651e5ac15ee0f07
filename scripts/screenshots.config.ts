import { defineConfig } from "vitest/config";

// The pictures are made with the tests' gateway, fake vendor and browser, so the test runner runs the script.
export default defineConfig({ test: { include: ["scripts/screenshots.ts"], testTimeout: 300_000 } });
