import { median, percentile, printTable } from "../support/figures.mjs";
import { chatBody, closedLoop, invokeTarget, openLoop } from "../support/load.mjs";
import { benchFolder, pinThisProcess, startTiergate } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";

pinThisProcess();
const gateway = await startTiergate(benchFolder(await startVendor()));
const target = (kilobytes) => invokeTarget(gateway.url, chatBody(kilobytes * 1024));
await closedLoop(target(2), { connections: 8, seconds: 5 });

const rows = [];
for (const kilobytes of [20, 200, 2048]) {
  const ms = median((await closedLoop(target(kilobytes), { connections: 1, seconds: 4 })).latencies);
  const [{ latencies: small }] = await Promise.all([
    openLoop(target(2), { perSecond: 100, seconds: 4 }),
    closedLoop(target(kilobytes), { connections: 1, seconds: 4 }),
  ]);
  rows.push([
    kilobytes,
    ms.toFixed(1),
    ((ms * 1000) / kilobytes).toFixed(0),
    median(small).toFixed(1),
    percentile(small, 0.99).toFixed(1),
  ]);
}
printTable(
  "Large payloads, alone and then back to back beside 100 small calls a second",
  ["Payload, KB", "Median, ms", "µs a KB", "Small calls' median, ms", "Their p99, ms"],
  rows,
);
process.exit();
