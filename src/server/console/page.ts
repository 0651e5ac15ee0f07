import { type Action, authorize } from "../../gateway/auth/authorize.js";
import type { Caller } from "../../gateway/auth/caller.js";
import { LOCAL_CALLER } from "../../gateway/auth/caller.js";
import { GatewayError, toGatewayError } from "../../platform/errors.js";
import { describeFault } from "../../platform/logger.js";
import type { Gateway } from "../gateway.js";
import { readBytes } from "../http/read-body.js";
import type { AppContext } from "../http/route.js";
import { respond, respondWithError, type View } from "./respond.js";
import { isSameToken, type Sessions } from "./sessions.js";
import { TOKEN_FIELD, type Visit } from "./visit.js";

/** `key` takes anyone who is signed in. `sign_in` is for the one form that is posted before there is a key. */
type Access = Action | "key" | "anyone" | "sign_in";

interface PageSpec<Who extends Access> {
  method?: "post" | "all";
  path: string;
  access: Who;
}

const MAX_SIGN_IN_BYTES = 8192;

/** The handler runs once the visitor's role has passed and, for a post, its CSRF token has been checked. */
export function page<Who extends Access>(
  { method, path, access }: PageSpec<Who>,
  handler: (
    visit: Visit<Who extends "anyone" | "sign_in" ? Caller | undefined : Caller>,
  ) => View | Response | Promise<View | Response>,
) {
  const handle = async (context: AppContext, gateway: Gateway, sessions: Sessions): Promise<Response> => {
    const visit: Visit = {
      context,
      gateway,
      sessions,
      snapshot: context.env.snapshot,
      caller: undefined,
      formToken: "",
      form: new URLSearchParams(),
      wantsFragment: context.req.header("x-fragment") !== undefined,
      param: (name) => context.req.param(name) ?? "",
    };
    try {
      await identifyVisitor(visit);
      await checkAccess(visit, access);
      if (method === "post") visit.form = await readVerifiedForm(visit, access);
      const result = await handler(visit as Parameters<typeof handler>[0]);
      return result instanceof Response ? result : respond(visit, result);
    } catch (fault) {
      const error = toGatewayError(fault);
      const line = { request_id: context.env.requestId, route: `/console${path}`, error_code: error.code };
      if (error === fault) gateway.logger.info(line, "Console request refused");
      else gateway.logger.error({ ...line, fault: describeFault(fault) }, "Request failed");
      return respondWithError(visit, error);
    }
  };
  return { method: method ?? "get", path, handle };
}

/** The key is looked up on every request, so a revoked key or a changed role counts at once. */
async function identifyVisitor(visit: Visit): Promise<void> {
  const { context, sessions, snapshot } = visit;
  const key = snapshot.keyring.isOpen ? "" : await sessions.keyOf(context);
  if (key !== undefined) {
    visit.caller = snapshot.keyring.isOpen ? LOCAL_CALLER : snapshot.keyring.byKey(key);
    visit.formToken = await sessions.formToken(key);
  }
}

async function checkAccess(visit: Visit, access: Access): Promise<void> {
  if (access === "sign_in") visit.formToken = await visit.sessions.signInToken(visit.context);
  if (access === "sign_in" || access === "anyone") return;
  if (!visit.caller) throw new GatewayError("UNAUTHORIZED", "Sign in to see this page.");
  if (access !== "key") authorize(visit.caller, access);
}

async function readVerifiedForm({ context, snapshot, formToken }: Visit, access: Access): Promise<URLSearchParams> {
  const limit = access === "sign_in" ? MAX_SIGN_IN_BYTES : snapshot.config.limits.max_body_bytes;
  const sent = new URLSearchParams((await readBytes(context.env, limit)).toString());
  const isFromElsewhere = context.req.header("sec-fetch-site")?.endsWith("-site");
  if (isFromElsewhere || !isSameToken(sent.get(TOKEN_FIELD) ?? "", formToken)) {
    const remedy = "Open the page again, with cookies allowed, and send it from there.";
    throw new GatewayError(
      "FORBIDDEN",
      `That form is out of date or came from elsewhere, so nothing was done. ${remedy}`,
    );
  }
  // Browsers send every line break as CRLF.
  return new URLSearchParams([...sent].map(([name, value]): [string, string] => [name, value.replace(/\r\n?/g, "\n")]));
}

/** A refusal is shown beside the form, which keeps what was typed. */
export async function catchRefusal<Result>(work: () => Result | Promise<Result>): Promise<Result | GatewayError> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof GatewayError) return error;
    throw error;
  }
}
