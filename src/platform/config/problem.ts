/** A fault in a file of the gateway folder. `file` is relative to that folder. */
export interface Problem {
  file: string;
  line: number;
  /** The kind of fault, as `tiergate lint` names it. */
  rule: string;
  message: string;
  remedy: string;
}

export function formatProblem({ file, line, message, remedy }: Problem): string {
  return `${file}:${line}: ${message} ${remedy}`;
}

export class LoadError extends Error {
  override readonly name = "LoadError";

  constructor(readonly problems: readonly Problem[]) {
    super(problems.map(formatProblem).join("\n"));
  }
}

/** Runs one step of a load and keeps its problems, so that an author sees every fault at once. */
export function collectProblems<T>(problems: Problem[], step: () => T): T | undefined {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    problems.push(...error.problems);
    return undefined;
  }
}

/** Waits for a step of a load, and gives a function that returns its result or throws its error, for `collectProblems`. */
export function attempt<T>(step: Promise<T>): Promise<() => T> {
  return step.then(
    (result) => () => result,
    (error) => () => {
      throw error;
    },
  );
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf("\n"); at !== -1 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return line;
}
