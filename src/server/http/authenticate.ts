import type { IncomingMessage } from "node:http";
import { type Caller, LOCAL_CALLER } from "../../gateway/auth/caller.js";
import type { Keyring } from "../../gateway/auth/keyring.js";
import { GatewayError } from "../../platform/errors.js";

const LOOPBACK = /^(localhost|127(\.\d{1,3}){3}|\[::1\]|::1)$/i;

export function isLoopback(host: string): boolean {
  return LOOPBACK.test(host);
}

/** Gives undefined for a request with no key or a wrong one. */
export function identify({ headers }: IncomingMessage, keyring: Keyring): Caller | undefined {
  if (keyring.isOpen) return LOCAL_CALLER;
  const key = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
  return key === undefined ? undefined : keyring.byKey(key);
}

export function keyUnknown(): GatewayError {
  const remedy = "Send `Authorization: Bearer KEY` with a key from `tiergate keys create`.";
  return new GatewayError("UNAUTHORIZED", `The key is not known. ${remedy}`);
}

export function keyRequired(): GatewayError {
  return new GatewayError("UNAUTHORIZED", "This route needs a key. Send it as `Authorization: Bearer KEY`.");
}

/** Without this, a web page could use a gateway that has no keys, by a cross-origin request or by DNS rebinding. */
export function assertLocalRequest({ headers: { host = "", origin } }: IncomingMessage): void {
  if (isLoopback(host.replace(/:\d+$/, "")) && (origin === undefined || origin === `http://${host}`)) return;
  const message =
    "A gateway with no keys answers only programs on its own machine. Add a key with `tiergate keys create`.";
  throw new GatewayError("FORBIDDEN", message);
}
