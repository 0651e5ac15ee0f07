import type { Snapshot } from "../snapshot/snapshot.js";

export function admitApproved(snapshot: Snapshot, _previous: Snapshot | undefined, _env: NodeJS.ProcessEnv): Snapshot {
  return snapshot;
}
