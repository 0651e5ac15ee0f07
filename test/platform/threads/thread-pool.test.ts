import { execFileSync } from "node:child_process";
import { afterAll, expect, it } from "vitest";
import { GatewayError } from "../../../src/platform/errors.js";
import { ThreadPool } from "../../../src/platform/threads/thread-pool.js";

const pool = new ThreadPool(new URL("./tasks.js", import.meta.url), { maxThreads: 1, idleMs: 60_000 });
afterAll(() => pool.close());

it("runs a module's functions on another thread", async () => {
  expect(await pool.run("echo", 2n ** 70n, new Map([["a", [1]]]))).toEqual([2n ** 70n, new Map([["a", [1]]])]);
  expect(await pool.run("thread")).toBeGreaterThan(0);
});

it("keeps an error's code, details and message", async () => {
  const refusal = await pool.run("refuse").catch((error) => error);
  expect(refusal).toBeInstanceOf(GatewayError);
  expect(refusal).toMatchObject({ code: "FORBIDDEN", message: "Not this.", details: { rule: "pii.CARD" } });

  const failure = await pool.run("fail").catch((error) => error);
  expect(failure).not.toBeInstanceOf(GatewayError);
  expect(failure).toMatchObject({ name: "RangeError", code: "ENOSPC", message: "The disk is full." });
});

it.each(["exit", "crash"])(
  "fails the task of a thread that dies by %s, and runs the next on a new one",
  async (how) => {
    const before = await pool.run("thread");
    const [dying, queued] = await Promise.allSettled([pool.run(how), pool.run("thread")]);
    expect(dying.status).toBe("rejected");
    expect(queued.value).toBeGreaterThan(before);
  },
);

it("rejects when the module cannot be loaded", async () => {
  const broken = new ThreadPool(new URL("./absent.js", import.meta.url), { maxThreads: 1 });
  await expect(broken.run("anything")).rejects.toThrow(/absent/);
});

it("keeps a built program alive for a task, and no longer", () => {
  const program = `import("./dist/platform/threads/thread-pool.js").then(async ({ ThreadPool }) => {
    const pool = new ThreadPool(new URL("node:path"), { maxThreads: 1, idleMs: 600_000 });
    console.log(await pool.run("basename", "a/b"), await pool.run("basename", "c/d"));
  })`;
  expect(execFileSync(process.execPath, ["-e", program], { encoding: "utf8", timeout: 30_000 })).toBe("b d\n");
});

it("rejects an argument that cannot be copied, and goes on", async () => {
  await expect(pool.run("echo", () => {})).rejects.toThrow(/could not be cloned/);
  expect(await pool.run("echo", 1)).toEqual([1]);
});

it("stops a thread that is idle, and starts another when it is needed", async () => {
  const brief = new ThreadPool(new URL("./tasks.js", import.meta.url), { maxThreads: 1, idleMs: 0 });
  const first = await brief.run("thread");
  await expect.poll(() => brief.run("thread")).toBeGreaterThan(first);
});
