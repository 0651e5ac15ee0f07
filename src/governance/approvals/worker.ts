// A reload's lock and approvals are checked here, on a worker thread, from its own compilation of the same files.
import { compileLibrary } from "../../gateway/prompts/compile-library.js";
import type { SourceFiles } from "../../gateway/snapshot/read-folder.js";
import type { GatewayConfig } from "../../platform/config/gateway-config.js";
import { type Verification, verifySnapshot } from "./verify.js";

export function verify(
  files: SourceFiles,
  config: GatewayConfig,
  piiTypes: ReadonlySet<string>,
  env: NodeJS.ProcessEnv,
): Verification["problems"] {
  return verifySnapshot({ files, config, library: compileLibrary(files, piiTypes) }, env).problems;
}
