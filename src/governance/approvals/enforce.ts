import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { GATEWAY_FILE, type GatewayConfig, gatewayConfigSchema, isLead } from "../../platform/config/gateway-config.js";
import { LoadError, type Problem } from "../../platform/config/problem.js";
import { type KeyPath, parseYamlFile } from "../../platform/config/yaml-file.js";
import { verifySnapshot } from "./verify.js";

const ENFORCE = ["governance", "enforce"];

/** Under `governance.enforce`, throws a LoadError that says what lacks whose approval. */
export function assertApproved(snapshot: Snapshot, previous: Snapshot | undefined, env: NodeJS.ProcessEnv): void {
  const loosened = previous?.config.governance.enforce ? loosenedRules(previous.config, snapshot.config) : [];
  if (loosened.length > 0) {
    throw new LoadError(
      loosened.map(({ path, change }) =>
        configProblem(
          snapshot,
          path,
          `A reload cannot ${change}.`,
          "Undo that, or restart the gateway if it is meant.",
        ),
      ),
    );
  }
  if (!snapshot.config.governance.enforce) return;

  const { problems, statuses } = verifySnapshot(snapshot, env);
  if (problems.length === 0) return;
  if (!previous && statuses.every(({ approvals }) => approvals.length === 0)) {
    problems.push(
      configProblem(
        snapshot,
        ENFORCE,
        "A first approval needs a running gateway.",
        "Leave governance.enforce false until you have it.",
      ),
    );
  }
  throw new LoadError(problems);
}

/** The rules are in the same repository as the wording, so a merge alone must not be able to loosen them. */
function loosenedRules(before: GatewayConfig, after: GatewayConfig): { path: KeyPath; change: string }[] {
  const known = new Set(leadKeys(before).map(({ id }) => id));
  return [
    ...(after.governance.enforce ? [] : [{ path: ENFORCE, change: "turn governance.enforce off" }]),
    ...before.governance.situation_approvals
      .filter((role) => !after.governance.situation_approvals.includes(role))
      .map((role) => ({
        path: ["governance", "situation_approvals"],
        change: `take ${role} out of governance.situation_approvals`,
      })),
    ...leadKeys(after)
      .filter(({ id }) => !known.has(id))
      .map(({ name, role, index }) => ({
        path: ["keys", index],
        change: `add "${name}" as a ${role} key while approvals are enforced`,
      })),
  ];
}

function leadKeys({ keys }: GatewayConfig) {
  return keys.flatMap(({ name, sha256, roles }, index) =>
    roles.filter(isLead).map((role) => ({
      name,
      role,
      index,
      id: `${name} ${role} ${sha256}`,
    })),
  );
}

function configProblem({ files }: Snapshot, path: KeyPath, message: string, remedy: string): Problem {
  const { problemAt } = parseYamlFile(GATEWAY_FILE, files.get(GATEWAY_FILE) ?? "", gatewayConfigSchema);
  return problemAt(path, "approval", message, remedy);
}
