/** Runs a chore again `intervalMs` after each run ends, without keeping the process alive. Gives its stop function. */
export function repeat(intervalMs: number, chore: () => Promise<unknown>, onError: (error: unknown) => void) {
  let running: Promise<unknown> | undefined;
  let isStopped = false;
  const timer = setTimeout(() => {
    if (isStopped) return;
    running = chore()
      .catch(onError)
      .finally(() => timer.refresh());
  }, intervalMs).unref();
  return async (): Promise<void> => {
    isStopped = true;
    await running;
    clearTimeout(timer);
  };
}
