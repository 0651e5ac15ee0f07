import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import { deleteCookie, getCookie, setCookie } from "hono/cookie";
import { seal, storedSecret, unseal } from "../../platform/store/secrets.js";
import type { Store } from "../../platform/store/store.js";
import type { AppContext } from "../http/route.js";

const SESSION_COOKIE = "tiergate_session";
const BROWSER_COOKIE = "tiergate_browser";
const SECRET_SETTING = "console_secret";
const SESSION_SECONDS = 8 * 60 * 60;

export type Sessions = ReturnType<typeof createSessions>;

/**
 * A session is the key itself and an expiry, encrypted under a secret that the gateways share through their store.
 * So forging one takes the key, even for someone who holds both its hash and a copy of the store.
 */
export function createSessions(store: Store) {
  let secret: string | undefined;
  const derive = async (purpose: string) => {
    secret ??= await storedSecret(store, SECRET_SETTING);
    return createHmac("sha256", secret).update(purpose).digest();
  };

  return {
    async begin(context: AppContext, key: string): Promise<void> {
      const sealed = seal(JSON.stringify([key, Date.now() + SESSION_SECONDS * 1000]), await derive("session"));
      setCookie(context, SESSION_COOKIE, sealed, { ...cookieOptions(context), maxAge: SESSION_SECONDS });
    },

    end: (context: AppContext) => void deleteCookie(context, SESSION_COOKIE, cookieOptions(context)),

    /** The key that this browser signed in with, until its session expires. */
    async keyOf(context: AppContext): Promise<string | undefined> {
      const cookie = getCookie(context, SESSION_COOKIE);
      const text = cookie && unseal(cookie, await derive("session"));
      if (!text) return undefined;
      const [key, expiresAt]: [string, number] = JSON.parse(text);
      return Date.now() < expiresAt ? key : undefined;
    },

    /** Proof that a form came from these pages. It outlives a session, so signing in again saves a half-written form. */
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
