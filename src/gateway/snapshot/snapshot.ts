import { GATEWAY_FILE, type GatewayConfig, parseGatewayConfig } from "../../platform/config/gateway-config.js";
import { collectProblems, LoadError, type Problem } from "../../platform/config/problem.js";
import { createZonedClock, type ZonedClock } from "../../platform/config/zoned-clock.js";
import { sha256 } from "../../platform/sha256.js";
import { createKeyring, type Keyring } from "../auth/keyring.js";
import { compilePolicy, type Policy } from "../policy/policy.js";
import { compileLibrary } from "../prompts/compile-library.js";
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
  const problems: Problem[] = [];
  const config = collectProblems(problems, () => parseGatewayConfig(files.get(GATEWAY_FILE)));
  const matrix = collectProblems(problems, () => compileMatrix(files, env));
  const policy = collectProblems(problems, () => compilePolicy(files, previous?.policy));
  const library = collectProblems(problems, () =>
    compileLibrary(files, (policy ?? compilePolicy(new Map())).piiTypes, previous && unchangedTasks(previous, files)),
  );
  if (policy && library) problems.push(...checkJudges(policy, library));
  if (!config || !matrix || !policy || !library || problems.length > 0) throw new LoadError(problems);

  const id = sha256([...files].map(([path, text]) => `${sha256(text)}  ${path}\n`).join("")).slice(0, 12);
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
      ...findWarnings(library, matrix),
      ...library.templates.filter(isActive).flatMap(tierOverridesOf),
      ...findKeyWarnings(config.keys, files.get(GATEWAY_FILE) ?? ""),
    ],
  };
}

/** Besides its own sources, a task is shaped by which partials exist, the style tokens and the policy's types. */
function unchangedTasks(previous: Snapshot, files: SourceFiles): Task[] {
  const changed = changedPaths(previous.files, files);
  if (changed.some((path) => /^(prompts\/(partials|welfare)\/|config\/policy\.yaml$)/.test(path))) return [];
  return previous.library.tasks.filter((task) =>
    task.wordings.every(({ sources }) => !changed.some((path) => sources.has(path))),
  );
}
