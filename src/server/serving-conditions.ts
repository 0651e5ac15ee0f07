import type { SnapshotCheck } from "../gateway/snapshot/live-snapshot.js";
import { assertDeliverable } from "../gateway/webhooks/deliver.js";
import { assertApproved } from "../governance/approvals/enforce.js";
import { GATEWAY_FILE } from "../platform/config/gateway-config.js";
import { MODELS_FILE } from "../platform/config/models-config.js";
import { POLICY_FILE } from "../platform/config/policy-config.js";
import { LoadError } from "../platform/config/problem.js";
import { isLoopback } from "./http/authenticate.js";

const CONFIG_FILES = [GATEWAY_FILE, MODELS_FILE, POLICY_FILE];

/** The conditions that a snapshot must meet to be served on this host. A worker may have none. */
export function servingConditions(host: string | undefined, env: NodeJS.ProcessEnv): SnapshotCheck {
  const refuse = (file: string, message: string, remedy: string) =>
    new LoadError([{ file, line: 1, rule: "serving", message, remedy }]);
  return async (snapshot, previous) => {
    assertDeliverable(snapshot, env);
    if (snapshot.keyring.isOpen && host !== undefined && !isLoopback(host)) {
      const remedy = "Add one with `tiergate keys create`, or set TIERGATE_ADMIN_KEY.";
      throw refuse(GATEWAY_FILE, `With no keys the gateway serves loopback only, not ${host}.`, remedy);
    }
    if (snapshot.keyring.isOpen && previous?.keyring.isOpen === false) {
      throw refuse(
        GATEWAY_FILE,
        "Without any key the gateway would be open.",
        "It refuses everyone until you create a key, or restart it to run open.",
      );
    }
    if (snapshot.matrix.offline && env.NODE_ENV === "production") {
      const remedy = "Set OPENAI_API_KEY, GEMINI_API_KEY or OPENROUTER_API_KEY.";
      throw refuse(MODELS_FILE, "No provider is usable, and NODE_ENV=production allows no dry runs.", remedy);
    }
    // An editor that is caught in mid-save must not take away the policy's detectors, or send calls to another vendor.
    const emptied = CONFIG_FILES.find(
      (file) => snapshot.files.get(file)?.trim() === "" && previous?.files.get(file)?.trim(),
    );
    if (emptied) throw refuse(emptied, "The file has been emptied.", "Restore it, or delete it to use the defaults.");
    const directory = snapshot.policy.directory?.summary;
    if (directory?.people === 0 && previous?.policy.directory?.summary.people) {
      throw refuse(directory.file, "The directory now lists nobody.", "Restore it, or remove pii.directory.");
    }
    if (snapshot.matrix.offline && previous?.matrix.offline === false) {
      const remedy = "Keep a provider that has its key, or restart the gateway for dry runs.";
      throw refuse(MODELS_FILE, "No provider would be usable, so real calls would turn into dry runs.", remedy);
    }
    await assertApproved(snapshot, previous, env);
  };
}
