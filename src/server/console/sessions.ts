import { createHmac, randomBytes, randomUUID, timingSafeEqual } from "node:crypto";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { seal, storedSecret, unseal } from "../../platform/store/secrets.js";
import type { Store } from "../../platform/store/store.js";
import type { AppContext } from "../http/route.js";

const SESSION_COOKIE = "tiergate_session";
const BROWSER_COOKIE = "tiergate_browser";
const SECRET_SETTING = "console_secret";
const SESSION_SECONDS = 8 * 60 * 60;
/** A sign-out is remembered this long past its session's expiry, in case another gateway's clock is behind. */
const CLOCK_SKEW_MS = 60 * 60 * 1000;

export type Sessions = ReturnType<typeof createSessions>;

/**
 * A session is the key itself and an expiry, encrypted under a secret that the gateways share through their store.
 * So forging one takes the key, even for someone who holds both its hash and a copy of the store. The store lists
 * the sessions that have ended rather than those that are open, so an operator can sign in while it refuses writes.
 */
export function createSessions(store: Store) {
  let secret: string | undefined;
  const derive = async (purpose: string) => {
    secret ??= await storedSecret(store, SECRET_SETTING);
    return createHmac("sha256", secret).update(purpose).digest();
  };

  /** The session in this browser's cookie, unless it has expired. It may have been signed out. */
  const readCookie = async (context: AppContext) => {
    const cookie = getCookie(context, SESSION_COOKIE);
    const text = cookie && unseal(cookie, await derive("session"));
    if (!text) return undefined;
    const [key, expiresAt]: [string, number] = JSON.parse(text);
    // The id comes from the decrypted text, because several spellings of a cookie decode to the same bytes.
    return Date.now() < expiresAt ? { id: (await derive(`id:${text}`)).toString("hex"), key, expiresAt } : undefined;
  };

  /** Ends this browser's session on every gateway, for every copy of its cookie. */
  const revoke = async (context: AppContext) => {
    const session = await readCookie(context);
    if (!session) return;
    await store.db
      .insertInto("ended_sessions")
      .values({ id: session.id, expires_at: new Date(session.expiresAt + CLOCK_SKEW_MS).toISOString() })
      .onConflict((conflict) => conflict.column("id").doNothing())
      .execute();
    await store.db.deleteFrom("ended_sessions").where("expires_at", "<", new Date().toISOString()).execute();
  };

  return {
    async begin(context: AppContext, key: string): Promise<void> {
      // Once its cookie is overwritten, an earlier session could no longer be signed out.
      await revoke(context);
      const text = JSON.stringify([key, Date.now() + SESSION_SECONDS * 1000, randomUUID()]);
      const sealed = seal(text, await derive("session"));
      setCookie(context, SESSION_COOKIE, sealed, { ...cookieOptions(context), maxAge: SESSION_SECONDS });
    },

    async end(context: AppContext): Promise<void> {
      await revoke(context);
      deleteCookie(context, SESSION_COOKIE, cookieOptions(context));
    },

    /** The key that this browser signed in with, until its session expires or is signed out. */
    async keyOf(context: AppContext): Promise<string | undefined> {
      const session = await readCookie(context);
      if (!session) return undefined;
      const ended = await store.db.selectFrom("ended_sessions").select("id").where("id", "=", session.id).execute();
      return ended.length > 0 ? undefined : session.key;
    },

    /** The CSRF token. It depends on the key and not the session, so a half-written form survives signing in again. */
    formToken: async (key: string) => (await derive(`form:${key}`)).toString("base64url"),

    /** The sign-in form has no key to bind its token to, so it is bound to a random cookie. */
    async signInToken(context: AppContext): Promise<string> {
      const browser = getCookie(context, BROWSER_COOKIE) || randomBytes(16).toString("base64url");
      setCookie(context, BROWSER_COOKIE, browser, cookieOptions(context));
      return (await derive(`sign-in:${browser}`)).toString("base64url");
    },
  };
}

export function isSameToken(given: string, expected: string): boolean {
  const a = Buffer.from(given);
  const b = Buffer.from(expected);
  return a.length === b.length && timingSafeEqual(a, b);
}

function cookieOptions({ req }: AppContext) {
  const secure = [req.header("x-forwarded-proto"), req.header("origin")].some((value) => value?.startsWith("https"));
  return { path: "/console", httpOnly: true, sameSite: "Strict", secure } as const;
}
