import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { GATEWAY_FILE, type GatewayConfig } from "../../platform/config/gateway-config.js";
import { LoadError, type Problem } from "../../platform/config/problem.js";
import { LEADS } from "./subjects.js";
import { verifySnapshot } from "./verify.js";

/** Under `governance.enforce`, throws a LoadError that says what lacks whose approval. */
export function admitApproved(snapshot: Snapshot, previous: Snapshot | undefined, env: NodeJS.ProcessEnv): Snapshot {
  const weakened = previous?.config.governance.enforce ? weakenings(previous.config, snapshot.config) : [];
  if (weakened.length > 0) {
    throw new LoadError(
      weakened.map((change) =>
        inConfig(`A reload cannot ${change}.`, "Undo that, or restart the gateway if it is meant."),
      ),
    );
  }
  if (!snapshot.config.governance.enforce) return snapshot;

  const { problems, standings } = verifySnapshot(snapshot, env);
  if (problems.length === 0) return snapshot;
  if (!previous && standings.every(({ approvals }) => approvals.length === 0)) {
    problems.push(
      inConfig("A first approval needs a running gateway.", "Leave governance.enforce false until you have it."),
    );
  }
  throw new LoadError(problems);
}

/** The rules arrive by the same merge as the wording that they guard, so a merge alone must not loosen them. */
function weakenings(before: GatewayConfig, after: GatewayConfig): string[] {
  const seats = new Set(leadSeats(before).map(({ seat }) => seat));
  return [
    ...(after.governance.enforce ? [] : ["turn governance.enforce off"]),
    ...before.governance.situation_approvals
      .filter((role) => !after.governance.situation_approvals.includes(role))
      .map((role) => `take ${role} out of governance.situation_approvals`),
    ...leadSeats(after)
      .filter(({ seat }) => !seats.has(seat))
      .map(({ name, role }) => `add "${name}" as a ${role} key while approvals are enforced`),
  ];
}

function leadSeats({ keys }: GatewayConfig) {
  return keys.flatMap(({ name, sha256, roles }) =>
    LEADS.filter((role) => roles.includes(role)).map((role) => ({
      name,
      role,
      seat: `${name} ${role} ${sha256.toLowerCase()}`,
    })),
  );
}

function inConfig(message: string, remedy: string): Problem {
  return { file: GATEWAY_FILE, line: 1, rule: "approval", message, remedy };
}
