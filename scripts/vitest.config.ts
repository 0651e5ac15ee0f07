import { defineConfig } from "vitest/config";
import tests from "../vitest.config.js";

// These scripts use the tests' gateway, fake vendor and browser, so the test runner runs them. Name the one to run.
export default defineConfig({
  test: {
    include: ["scripts/screenshots.ts", "scripts/store-fixture.ts"],
    execArgv: tests.test.execArgv,
    testTimeout: 300_000,
  },
});
