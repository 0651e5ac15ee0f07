import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import type { z } from "zod";
import { type Action, authorize } from "../../gateway/auth/authorize.js";
import type { Caller } from "../../gateway/auth/caller.js";
import type { Call, CallOrigin } from "../../gateway/pipeline/call.js";
import type { Snapshot } from "../../gateway/snapshot/snapshot.js";
import { isObject, stringifyJson } from "../../platform/json.js";
import { parseInput } from "../../platform/parse-input.js";
import type { Gateway } from "../gateway.js";
import { identify, keyRequired, keyUnknown } from "./authenticate.js";
import type { BodyClaim } from "./body-budget.js";
import { readJson } from "./read-body.js";

interface Bindings extends HttpBindings {
  requestId: string;
  /** Taken as the request arrives, so that a reload never affects a request in progress. */
  snapshot: Snapshot;
  /** Aborts when the caller's connection closes. */
  disconnectSignal: AbortSignal;
  bodyClaim: BodyClaim;
}

export type AppEnv = { Bindings: Bindings };
export type AppContext = Context<AppEnv>;

/** The action that a caller must be allowed. `anyone` needs no key, and its handler shows only what is public. */
type Access = Action | "anyone";

/** What a route takes and gives. Requests are checked against it, and the OpenAPI document is made from it. */
export interface RouteSpec<
  Body extends z.ZodType = z.ZodType,
  Query extends z.ZodType = z.ZodObject,
  Who extends Access = Access,
> {
  method: "get" | "post" | "delete";
  path: string;
  summary: string;
  access: Who;
  body?: Body;
  query?: Query;
  /** Used only for the OpenAPI document. The handler reads the headers itself. */
  headers?: z.ZodObject;
  /** A schema of JSON, or the media type of anything else. */
  response: z.ZodType | string;
  status?: 200 | 201 | 202;
  /** The answer may come as server-sent events. */
  streams?: true;
  /** The body is a call, so one that is refused is recorded, and it may carry attachments. */
  call?: { taskKeyField: string; attachedBytes(body: unknown): number };
}

interface RouteInput<Body, Query, Who> {
  context: AppContext;
  snapshot: Snapshot;
  caller: Who extends "anyone" ? Caller | undefined : Caller;
  body: Body;
  query: Query;
  /** The value of a `:name` in the path. */
  param(name: string): string;
}

export interface Route {
  spec: RouteSpec;
  handle(context: AppContext, gateway: Gateway, nextBatch: () => Promise<void>): Promise<Response>;
}

/** The handler runs once the caller and the request have passed. What it returns is sent as JSON, unless it is a Response. */
export function route<Body extends z.ZodType, Query extends z.ZodObject, Who extends Access>(
  spec: RouteSpec<Body, Query, Who>,
  handler: (input: RouteInput<z.output<Body>, z.output<Query>, Who>, gateway: Gateway) => object | Promise<object>,
): Route {
  const handle: Route["handle"] = async (context, gateway, nextBatch) => {
    const { incoming, snapshot } = context.env;
    const access: Access = spec.access;
    const caller = identify(incoming, snapshot.keyring);
    // A key that is sent must be right, even on a public route.
    if (!caller && incoming.headers.authorization !== undefined) {
      await gateway.throttleWrongKey(context.env.disconnectSignal);
      throw keyUnknown();
    }
    if (!caller && access !== "anyone") throw keyRequired();

    let raw: unknown;
    let input: RouteInput<unknown, unknown, "anyone">;
    try {
      if (caller && access !== "anyone") authorize(caller, access);
      await nextBatch();
      raw = spec.body && (await readJson(context.env, snapshot.config.limits, spec.call?.attachedBytes));
      const body = spec.body && parseInput(spec.body, raw);
      const query = spec.query && parseInput(spec.query, queryParameters(context));
      input = { context, snapshot, caller, body, query, param: (name) => context.req.param(name) ?? "" };
    } catch (fault) {
      if (!spec.call || !caller) throw fault;
      const askedKey = isObject(raw) ? raw[spec.call.taskKeyField] : undefined;
      throw await gateway.pipeline.reject({ id: context.env.requestId, caller, snapshot }, askedKey, fault);
    }
    const result = await handler(input as Parameters<typeof handler>[0], gateway);
    if (result instanceof Response) return result;
    return context.body(stringifyJson(result), spec.status ?? 200, { "content-type": "application/json" });
  };
  return { spec, handle };
}

/** The query parameters that have a value. An HTML form also sends its empty fields. */
export function queryParameters(context: AppContext): Record<string, string> {
  return Object.fromEntries(Object.entries(context.req.query()).filter(([, value]) => value !== ""));
}

/** The start of a call for this request. */
export function originOf({ env }: AppContext, caller: Caller): CallOrigin {
  const { traceparent } = env.incoming.headers;
  return {
    id: env.requestId,
    caller,
    snapshot: env.snapshot,
    signal: env.disconnectSignal,
    traceparent: typeof traceparent === "string" ? traceparent : undefined,
  };
}

/**
 * Lists the fields instead of spreading: V8 gives each extended spread a hidden class of its own, which slows every
 * reader.
 */
export function callOf(context: AppContext, caller: Caller, request: Call["request"]): Call {
  const { id, snapshot, signal, traceparent } = originOf(context, caller);
  return { id, caller, snapshot, signal, traceparent, request };
}
