#!/usr/bin/env node
// `tiergate lint` for CI. On GitHub Actions its findings become annotations.
process.argv.splice(2, 0, "lint", ...(process.env.GITHUB_ACTIONS ? ["--format", "github"] : []));
await import("../dist/cli/main.js");
