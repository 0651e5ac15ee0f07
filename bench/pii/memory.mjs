import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

/** The megabytes of heap and of typed arrays that the work leaves in use. */
export async function retainedMb(work) {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const inUse = async () => {
    collect();
    // Typed arrays are freed on another thread.
    await sleep(100);
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return (heapUsed + arrayBuffers) / 1e6;
  };
  const before = await inUse();
  await work();
  return (await inUse()) - before;
}
