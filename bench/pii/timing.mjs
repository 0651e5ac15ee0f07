/** CPU milliseconds of this process, which other work on the machine disturbs less than it does the clock. */
export async function cpuMs(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** Runs the contenders turn about, after warming them up, and gives the median CPU milliseconds of each. */
export async function medianCpuMs(contenders, rounds = 7, warmUps = 2) {
  const times = contenders.map(() => []);
  for (let round = -warmUps; round < rounds; round++) {
    for (const [index, work] of contenders.entries()) {
      const ms = await cpuMs(work);
      if (round >= 0) times[index].push(ms);
    }
  }
  return times.map((list) => list.sort((a, b) => a - b)[list.length >> 1]);
}

/** The longest that the event loop waited during the work, in milliseconds by the clock. */
export async function longestPauseMs(work) {
  let longest = 0;
  let last = performance.now();
  let running = true;
  const tick = () => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
    if (running) setImmediate(tick);
  };
  setImmediate(tick);
  await work();
  running = false;
  tick();
  return longest;
}
