import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    // Tests spend much of their time waiting for other processes, so no core is left idle for the runner.
    maxWorkers: "100%",
    execArgv: ["--import", new URL("test/support/typescript-in-threads.mjs", import.meta.url).href],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { requireAssertions: true, poll: { timeout: 20_000 } },
  },
});
