import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { GATEWAY_FILE, type GatewayConfig, gatewayConfigSchema, isLead } from "../../platform/config/gateway-config.js";
import { LoadError, type Problem } from "../../platform/config/problem.js";
import { type KeyPath, parseYamlFile } from "../../platform/config/yaml-file.js";
import { ThreadPool } from "../../platform/threads/thread-pool.js";
import { verifySnapshot } from "./verify.js";
import type * as worker from "./worker.js";

const threads = new ThreadPool<typeof worker>(new URL("./worker.js", import.meta.url), {
  maxThreads: 1,
  idleMs: 30_000,
  lowPriority: true,
});

const ENFORCE = ["governance", "enforce"];

/** Under `governance.enforce`, throws a LoadError that says what lacks whose approval. */
export async function assertApproved(
  snapshot: Snapshot,
  previous: Snapshot | undefined,
  env: NodeJS.ProcessEnv,
): Promise<void> {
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

  const problems = previous ? await verifyOnThread(snapshot, env) : verifyAtStart(snapshot, env);
  if (problems.length > 0) throw new LoadError(problems);
}

function verifyAtStart(snapshot: Snapshot, env: NodeJS.ProcessEnv): Problem[] {
  const { problems, statuses } = verifySnapshot(snapshot, env);
  if (problems.length === 0 || statuses.some(({ approvals }) => approvals.length > 0)) return problems;
  const remedy = "Leave governance.enforce false until you have it.";
  return [...problems, configProblem(snapshot, ENFORCE, "A first approval needs a running gateway.", remedy)];
}

function verifyOnThread({ files, config, policy }: Snapshot, { TIERGATE_PUBLIC_KEY }: NodeJS.ProcessEnv) {
  const withoutPeople = new Map([...files].filter(([path]) => path !== policy.directory?.summary.file));
  return threads.run("verify", withoutPeople, config, policy.piiTypes, { TIERGATE_PUBLIC_KEY });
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
