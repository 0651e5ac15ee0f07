import { printTable } from "../support/figures.mjs";
import { chatBody, closedLoop, invokeTarget } from "../support/load.mjs";
import { benchFolder, pinThisProcess, startTiergate } from "../support/processes.mjs";
import { startVendor } from "../support/vendor.mjs";

const STEP = 25_000;

pinThisProcess();
const gateway = await startTiergate(benchFolder(await startVendor()));
const rows = [];
for (let calls = STEP; calls <= 200_000; calls += STEP) {
  const { perSecond } = await closedLoop(invokeTarget(gateway.url, chatBody(2048)), { connections: 32, calls: STEP });
  rows.push([calls, gateway.residentMb(), Math.round(perSecond)]);
}
printTable("Memory over 200,000 calls at 32 connections", ["Calls", "Resident MB", "Requests a second"], rows);
await gateway.stop();
process.exit();
