import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { PACKAGE_DIR } from "../../src/platform/package.js";
import { createHttpClient } from "./http.js";

export const CLI = join(PACKAGE_DIR, "dist/cli/main.js");

/** Starts a program with none of this machine's settings, and kills it when the test ends. */
export function startProcess(command, args, { env = {}, cwd = undefined, input = "" } = {}) {
  const child = spawn(command, args, { cwd, env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  child.stdin.on("error", () => undefined).end(input);
  const exited = once(child, "close").then(([code]) => ({ code, ...output }));
  const kill = (signal = "SIGKILL") => {
    child.kill(signal);
    return exited;
  };
  onTestFinished(() => kill().then(() => undefined));
  return { child, output, exited, kill };
}

/** Runs the built `tiergate` to its end. Gives `{ code, stdout, stderr }`. Options: `env`, `cwd`, `input`. */
export function tiergate(args, options = {}) {
  return startProcess(process.execPath, [CLI, ...args], options).exited;
}

/** Waits for a process that serves to print its address, and adds an HTTP client for it. */
export async function whenListening(running) {
  const url = await new Promise((resolve, reject) => {
    running.child.stderr.on("data", () => {
      const address = /listening on (http:\S+),/.exec(running.output.stderr)?.[1];
      if (address) resolve(address);
    });
    running.exited.then(({ stderr }) => reject(new Error(`The gateway exited: ${stderr}`)));
  });
  return { ...running, ...createHttpClient(url) };
}

/** `tiergate serve` as a real process on a free port. */
export function serve(dir, { env = {}, nodeFlags = [] } = {}) {
  return whenListening(
    startProcess(process.execPath, [...nodeFlags, CLI, "serve", "--dir", dir, "--port", "0"], { env }),
  );
}
