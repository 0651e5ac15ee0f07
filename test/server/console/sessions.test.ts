import { describe, expect, it, onTestFinished, vi } from "vitest";
import { stringify } from "yaml";
import { sha256 } from "../../../src/platform/sha256.js";
import { key, startGateway } from "../../support/gateway.js";
import { describeEachStore } from "../../support/stores.js";
import { writeFiles } from "../../support/temp-dir.js";
import { KEYS, signedIn, startConsole, visitor } from "./site.js";

const SIGN_IN_FOR_CALLS = "/console/sign-in?next=%2Fconsole%2Fcalls";
const DISABLE = "/tasks/chat.general.v1/disable";

describe("signing in", () => {
  it("turns a key into an HttpOnly, SameSite cookie that shows neither the key nor its hash", async () => {
    const browser = visitor((await startConsole()).url);
    expect((await browser.get("/calls")).location).toBe(SIGN_IN_FOR_CALLS);
    const { location, headers } = await browser.signIn("operator", { next: "/console/calls" });
    expect(location).toBe("/console/calls");
    expect(headers.getSetCookie().at(-1)).toMatch(/^tiergate_session=.*; Path=\/console; HttpOnly; SameSite=Strict$/);
    const cookie = browser.cookies.get("tiergate_session");
    const readable = cookie + Buffer.from(cookie, "base64url").toString();
    for (const secret of ["operator", sha256("operator-key")]) expect(readable).not.toContain(secret);
    expect((await browser.get("/calls")).status).toBe(200);
    await browser.post("/sign-out");
    expect((await browser.get("/calls")).location).toBe(SIGN_IN_FOR_CALLS);
  });

  it("marks the cookie Secure behind HTTPS", async () => {
    const { headers } = await visitor((await startConsole()).url).signIn("admin", {}, { "x-forwarded-proto": "https" });
    expect(headers.getSetCookie().at(-1)).toContain("; Secure");
  });

  it("takes neither a wrong key nor a key's hash, as a key or as a cookie", async () => {
    const { url, logs } = await startConsole();
    for (const wrong of ["nobody-key", sha256("admin-key"), ""]) {
      const browser = visitor(url);
      const { status, text } = await browser.signIn("admin", { key: wrong });
      expect([status, text]).toEqual([401, expect.stringContaining("That key is not known")]);
      browser.cookies.set("tiergate_session", wrong);
      expect((await browser.get("/calls")).location).toBe(SIGN_IN_FOR_CALLS);
    }
    expect(JSON.stringify(logs)).not.toContain("nobody-key");
  });

  it("refuses a session from another installation that has the same keys", async () => {
    const [ours, theirs] = [await startConsole(), await startConsole()];
    const { cookies } = await signedIn(theirs.url, "admin");
    expect((await visitor(ours.url, cookies).get("/calls")).location).toBe(SIGN_IN_FOR_CALLS);
  });

  it("leads only to a page of the console", async () => {
    const { url } = await startConsole();
    for (const next of ["https://example.test", "//example.test", "/console/../metrics", "/console\r\nx: y"]) {
      expect((await visitor(url).signIn("admin", { next })).location).toBe("/console");
    }
  });

  it("follows a change to the key's roles, and ends when the key is removed", async () => {
    const { url, dir, gateway } = await startConsole();
    const browser = await signedIn(url, "operator");
    const statusWith = async (keys) => {
      writeFiles(dir, { "config/gateway.yaml": stringify({ keys }) });
      await gateway.live.reload();
      return (await browser.get("/calls")).status;
    };
    expect(await statusWith([key("operator", ["clinical_lead"])])).toBe(403);
    expect(await statusWith(KEYS)).toBe(200);
    expect(await statusWith([{ ...key("operator", ["operator"]), sha256: sha256("rotated") }])).toBe(303);
  });

  it("ends after eight hours", async () => {
    const browser = await signedIn((await startConsole()).url, "operator");
    vi.useFakeTimers({ toFake: ["Date"], now: Date.now() + 8 * 3_600_000 });
    onTestFinished(() => void vi.useRealTimers());
    expect((await browser.get("/calls")).location).toBe(SIGN_IN_FOR_CALLS);
  });
});

describeEachStore("gateways that share a store", ({ env }) => {
  it("honour one another's sessions and forms", async () => {
    const shared = await env();
    const first = await startConsole({ env: shared });
    const second = await startGateway({ env: shared, dir: first.dir });
    const browser = await signedIn(first.url, "operator");
    const csrf = await browser.token("/calls");
    expect((await visitor(second.url, browser.cookies).send(DISABLE, { csrf })).status).toBe(303);
  });

  it("end every copy of a cookie that is signed out or replaced, and no other session", async () => {
    const shared = await env();
    const first = await startConsole({ env: shared });
    const second = await startGateway({ env: shared, dir: first.dir });
    const [browser, elsewhere] = [await signedIn(first.url, "operator"), await signedIn(first.url, "operator")];
    const statusWith = async (cookie) =>
      (await visitor(second.url, new Map([["tiergate_session", cookie]])).get("/calls")).status;
    const replaced = browser.cookies.get("tiergate_session");
    const csrf = await visitor(first.url, new Map([...browser.cookies].slice(0, 1))).token("/sign-in");
    await browser.send("/sign-in", { csrf, key: "operator-key" });
    const copy = browser.cookies.get("tiergate_session");
    // Padding does not change what a cookie decodes to.
    const cookies = [replaced, copy, `${copy}=`, elsewhere.cookies.get("tiergate_session")];
    expect(await Promise.all(cookies.map(statusWith))).toEqual([303, 200, 200, 200]);
    await browser.post("/sign-out");
    expect(await Promise.all(cookies.map(statusWith))).toEqual([303, 303, 303, 200]);
  });
});

describe("forms", () => {
  it("do nothing without this visitor's token, or when they come from another site", async () => {
    const gateway = await startConsole();
    const browser = await signedIn(gateway.url, "operator");
    const csrf = await browser.token("/calls");
    const replies = [
      await browser.send(DISABLE, {}),
      await browser.send(DISABLE, { csrf: await (await signedIn(gateway.url, "author")).token("/calls") }),
      await browser.send(DISABLE, { csrf }, { "sec-fetch-site": "cross-site" }),
      await browser.send(DISABLE, { csrf }, { "sec-fetch-site": "same-site" }),
      await visitor(gateway.url).send("/sign-in", { key: "admin-key" }),
    ];
    expect(replies.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
    expect((await gateway.as("admin").get("/llm/tasks/chat.general.v1")).body.status).toBe("active");
  });

  it("need their token on a gateway with no keys too", async () => {
    const browser = visitor((await startGateway()).url);
    expect((await browser.send(DISABLE, {})).status).toBe(403);
    expect((await browser.post(DISABLE)).status).toBe(303);
  });

  it("say how to keep what was typed when the session has ended", async () => {
    const { status, text } = await visitor((await startConsole()).url).send(DISABLE, {});
    expect([status, text]).toEqual([401, expect.stringContaining("Sign in again in a new tab")]);
  });
});

it("sends a strict content security policy with pages, errors and assets, and lets no page be cached", async () => {
  const browser = visitor((await startGateway()).url);
  for (const path of ["", "/nowhere", "/assets/icon.svg"]) {
    const { headers } = await browser.get(path);
    expect(headers.get("content-security-policy")).toMatch(/^default-src 'none'(; [a-z-]+ '(self|none)')+$/);
    expect(headers.get("cache-control")).toBe(path.includes("assets") ? "no-cache" : "no-store");
  }
});
