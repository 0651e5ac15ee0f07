import { GATEWAY_FILE, type GatewayConfig, parseGatewayConfig } from "../../platform/config/gateway-config.js";
import { attempt, collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { createZonedClock, type ZonedClock } from "../../platform/config/zoned-clock.js";
import { sha256 } from "../../platform/sha256.js";
import { flatMapSteps, runAtOnce, runInSlices, type Steps } from "../../platform/threads/slices.js";
import { createKeyring, type Keyring } from "../auth/keyring.js";
import { compilePolicy, compilePolicyOnThread, type Policy } from "../policy/policy.js";
import { librarySteps } from "../prompts/compile-library.js";
import { isActive, type Library } from "../prompts/library.js";
import type { Task } from "../prompts/template.js";
import { compileMatrix, type Matrix } from "../providers/matrix.js";
import { checkJudges } from "./check-judges.js";
import { changedPaths, type SourceFiles } from "./read-folder.js";
import { tierOverridesOf } from "./tier-overrides.js";
import { findKeyWarnings, findWarnings } from "./warnings.js";

/** The prompts and configuration of a folder, compiled. It never changes: a reload makes a new one. */
export interface Snapshot {
  /** The start of a hash of all its files. */
  id: string;
  /** The release tag that these prompts carry, when they are exactly a release. */
  release: string | null;
  files: SourceFiles;
  config: GatewayConfig;
  keyring: Keyring;
  clock: ZonedClock;
  matrix: Matrix;
  policy: Policy;
  library: Library;
  /** What loads but is probably not meant. */
  warnings: readonly Problem[];
}

/** Throws a LoadError with every fault. What has not changed since `previous` is not compiled again. */
export function compileSnapshot(files: SourceFiles, env: NodeJS.ProcessEnv, previous?: Snapshot): Snapshot {
  return runAtOnce(snapshotSteps(files, env, () => compilePolicy(files, previous?.policy), previous));
}

/** The same, for a gateway that is serving: no call waits long for it. */
export async function recompileSnapshot(files: SourceFiles, env: NodeJS.ProcessEnv, previous: Snapshot) {
  const policyOf = await attempt(compilePolicyOnThread(files, previous.policy));
  return runInSlices(snapshotSteps(files, env, policyOf, previous));
}

function* snapshotSteps(
  files: SourceFiles,
  env: NodeJS.ProcessEnv,
  policyOf: () => Policy,
  previous: Snapshot | undefined,
): Steps<Snapshot> {
  const problems: Problem[] = [];
  const config = collectProblems(problems, () => parseGatewayConfig(files.get(GATEWAY_FILE)));
  yield;
  const matrix = collectProblems(problems, () => compileMatrix(files, env));
  yield;
  const policy = collectProblems(problems, policyOf);
  const { piiTypes, directory } = policy ?? compilePolicy(new Map());
  let library: Library;
  try {
    library = yield* librarySteps(files, piiTypes, previous ? unchangedTasks(previous, files) : []);
  } catch (error) {
    throw error instanceof LoadError ? new LoadError([...problems, ...error.problems]) : error;
  }
  if (policy) problems.push(...checkJudges(policy, library));
  if (!config || !matrix || !policy || problems.length > 0) throw new LoadError(problems);

  const hashOf = (path: string, text: string) => (path === directory?.summary.file ? directory.hash : sha256(text));
  const hashes = yield* flatMapSteps(files, ([path, text]) => `${hashOf(path, text)}  ${path}\n`);
  const id = sha256(hashes.join("")).slice(0, 12);
  const keyring = createKeyring(config.keys, env);
  const clock = createZonedClock(config.timezone);
  return {
    id,
    release: null,
    files,
    config,
    keyring,
    clock,
    matrix,
    policy,
    library,
    warnings: [
      ...(yield* flatMapSteps(library.tasks, (task) => findWarnings(task, matrix))),
      ...(yield* flatMapSteps(library.templates.filter(isActive), tierOverridesOf)),
      ...findKeyWarnings(config.keys, files.get(GATEWAY_FILE) ?? ""),
    ],
  };
}

/** Besides its own sources, a task is shaped by which partials exist, the style tokens and the policy's types. */
function unchangedTasks(previous: Snapshot, files: SourceFiles): Task[] {
  const changed = changedPaths(previous.files, files);
  if (changed.some((path) => /^(prompts\/(partials|welfare)\/|config\/policy\.yaml$)/.test(path))) return [];
  const paths = new Set(changed);
  return previous.library.tasks.filter((task) =>
    task.wordings.every(({ sources }) => ![...sources.keys()].some((path) => paths.has(path))),
  );
}
