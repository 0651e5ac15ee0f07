import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { tiergate } from "../../support/cli.js";
import { gatewayFolder, matrixFor, task } from "../../support/gateway.js";
import { writeFiles } from "../../support/temp-dir.js";
import { tempVendor } from "../../support/temp-vendor.js";
import { GREETER, PNG } from "./support.js";

const FILE = "prompts/tests/hello.yaml";
const HELLO = "task: demo.greet.v1\nchecks:\n  - contains: OK\n";

function folder(files = {}, vendor = undefined) {
  const dir = gatewayFolder({ files: { ...GREETER, [FILE]: HELLO, ...files }, models: vendor && matrixFor(vendor) });
  const tests = (...args) => tiergate(["tests", ...args], { cwd: dir });
  return { dir, tests, read: (file) => readFileSync(join(dir, file), "utf8") };
}

test("a test is added, listed, run, found in the history and deleted", async () => {
  const { dir, tests } = folder({}, await tempVendor());
  await tests("add", "chat/hi", "--task", "chat.general.v1", "--vars", '{"MESSAGE": "Hi"}', "--pattern", "^OK$");
  expect((await tests("list", "--task", "chat.general.v1")).stdout).toMatch(/chat\/hi +chat.general.v1 +1/);
  const { code, stdout, stderr } = await tests("run", "chat/hi", "--json");
  expect([code, stderr]).toEqual([0, "[1/1] passed: chat/hi\n"]);
  const run = JSON.parse(stdout);
  expect((await tests("runs", "--task", "chat.general.v1")).stdout).toContain(run.id);
  expect(JSON.parse((await tests("runs", run.id, "--json")).stdout)).toEqual(run);
  await tests("delete", "chat/hi");
  expect(existsSync(join(dir, "prompts/tests/chat/hi.yaml"))).toBe(false);
});

test("a dry run is not run in text, JSON, JUnit and the exit code", async () => {
  const { tests, read } = folder();
  const text = await tests("run", "hello", "--junit", "out/junit.xml");
  expect(text.code).toBe(1);
  expect(text.stdout).toContain("1 not run");
  expect(text.stdout + text.stderr).not.toContain("passed");
  expect(read("out/junit.xml")).toMatch(/skipped="1".*<skipped message="No provider/s);
  const json = await tests("run", "hello", "--json");
  expect([json.code, JSON.parse(json.stdout).status]).toEqual([1, "not_run"]);
});

test("a comparison is printed side by side, and a model's text stays text", async () => {
  const vendor = await tempVendor();
  vendor.always(({ body }) => (body.temperature === 0 ? "OK" : '</system-out>]]> & "\u001b[2J\uffff'));
  const { tests, read } = folder({}, vendor);
  const { code, stdout } = await tests("run", "hello", "--compare", "configs", "--junit", "junit.xml");
  expect(code).toBe(1);
  expect(stdout).toMatch(/cold\/default +warm\/default\nhello +passed +failed/);
  expect(stdout).toMatch(/cold +default +100% \(1\/1\) +\$0.00002 +\d+ ms\n.*warm +default +0% \(0\/1\) +\$0.00002/);
  expect(stdout).not.toContain("\u001b");
  expect(read("junit.xml")).toContain('<failure message="The answer does not contain &#34;OK&#34;.">');
  expect(read("junit.xml")).toContain(">&#60;/system-out&#62;]]&#62; &#38; &#34;\ufffd[2J\ufffd</system-out>");
});

test("--draft runs the draft", async () => {
  const files = task("demo_greet", "Draft.", { version: "1.1", status: "draft" });
  const { stdout } = await folder(files, await tempVendor()).tests("run", "--task", "demo.greet.v1", "--draft");
  expect(stdout).toMatch(/demo.greet.v1.1 .*100% \(1\/1\)/);
});

test("a file with no checks stops a run before anything is sent", async () => {
  const vendor = await tempVendor();
  const { code, stderr } = await folder({ [FILE]: "task: demo.greet.v1\n" }, vendor).tests("run");
  expect([code, vendor.requests.length]).toEqual([1, 0]);
  expect(stderr).toMatch(/hello.yaml:1: .*proves nothing/);
});

test("edits keep comments, also in a file saved as UTF-16", async () => {
  const text =
    "# Why\ntask: demo.greet.v1 # Which\nvariables:\n  # Above\n  A: 1 # Beside\n  B: 2\nchecks:\n  # Kept\n  - contains: OK\n  - contains: old\n";
  const saved = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const { tests, read } = folder({ [FILE]: saved, "scan.png": PNG });
  await tests("set", "hello", "--vars", '{"A": "one", "B": null}', "--remove-check", "2", "--contains", "000");
  const edited = text.replace("A: 1", "A: one").replace("  B: 2\n", "").replace("old", '"000"');
  expect(read(FILE)).toBe(edited);
  await tests("attach", "hello", "scan.png");
  expect(read(FILE)).toBe(`${edited}attachments:\n  - attachments/scan.png\n`);
  await tests("detach", "hello", "scan.png");
  expect((await tests("show", "hello")).stdout).toBe(`# ${FILE}\n${edited}attachments: []\n`);
});

test("attach copies a file in, and overwrites no other", async () => {
  const { dir, tests } = folder({ "scan.png": PNG });
  await tests("attach", "hello", "scan.png");
  const other = Buffer.concat([PNG, PNG]);
  writeFiles(dir, { "scan.png": other });
  const { attachments } = JSON.parse((await tests("attach", "hello", "scan.png", "--json")).stdout);
  expect(attachments.map((path) => readFileSync(join(dir, "prompts/tests", path)))).toEqual([PNG, other]);
});

test.each([
  ["add ../up --task demo.greet.v1 --contains a", 2, "a name has letters"],
  ["add new --task demo.greet.v1", 2, "needs a check"],
  ["add new --task demo.gret.v1 --contains a", 1, 'Did you mean "demo.greet.v1"?'],
  ["add HELLO --task demo.greet.v1 --contains a", 1, "there already"],
  ["set hello --remove-check 1", 1, "proves nothing"],
  ["attach hello config/policy.yaml", 1, "is not a PNG"],
  ["run absent", 1, 'no test "absent"'],
  ["run hello --draft", 1, "has a draft"],
])("tests %s is refused, and writes nothing", async (line, code, cause) => {
  const { dir, tests, read } = folder();
  expect(await tests(...line.split(" "))).toMatchObject({ code, stdout: "", stderr: expect.stringContaining(cause) });
  expect([read(FILE), existsSync(join(dir, "prompts/tests/new.yaml"))]).toEqual([HELLO, false]);
});
