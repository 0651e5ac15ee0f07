import type { Command } from "commander";
import { createKeyPair } from "../../governance/approvals/signing.js";
import { printData } from "../output.js";

export function define(command: Command): void {
  command.option("--json", "print JSON").action((options: { json?: boolean }) => {
    const pair = createKeyPair();
    printData(options, pair, () =>
      [
        "# Secret. Only the gateway that takes reviews needs it.",
        `TIERGATE_SIGNING_KEY=${pair.signing_key}`,
        "# For every gateway and worker, and for CI.",
        `TIERGATE_PUBLIC_KEY=${pair.public_key}`,
      ].join("\n"),
    );
  });
}
