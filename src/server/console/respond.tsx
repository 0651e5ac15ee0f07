import type { Child } from "hono/jsx";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { stringsOf } from "../../gateway/prompts/schema-shapes.js";
import { ERROR_STATUS, type GatewayError } from "../../platform/errors.js";
import { link } from "./links.js";
import { Layout, type PageHeading } from "./ui/layout.js";
import { listOf, roleName } from "./ui/phrasing.js";
import { Empty } from "./ui/surfaces.js";
import { type Visit, VisitContext } from "./visit.js";

export interface View extends PageHeading {
  body: Child;
  /** The regions that the page's script refreshes. */
  fragment?: Child;
  status?: ContentfulStatusCode;
}

const ERROR_TITLES: Record<number, string> = {
  400: "That request could not be read",
  401: "You are signed out",
  403: "That is not allowed",
  404: "Page not found",
  409: "That can no longer be done",
  413: "That is too much to send",
  429: "A limit has been reached",
};

export function toMarkup(visit: Visit, content: Child): string {
  return String(<VisitContext.Provider value={visit}>{content}</VisitContext.Provider>);
}

export function respond(visit: Visit, { body, fragment, status = 200, ...heading }: View): Response {
  if (visit.wantsFragment && fragment) return visit.context.html(toMarkup(visit, fragment));
  return visit.context.html(`<!doctype html>${toMarkup(visit, <Layout {...heading}>{body}</Layout>)}`, status);
}

export function respondWithError(visit: Visit, error: GatewayError): Response {
  const { context } = visit;
  const status = ERROR_STATUS[error.code];
  if (visit.wantsFragment) return context.text(consoleMessage(error), status);
  if (status === 401 && context.req.method !== "POST") {
    const { pathname, search } = new URL(context.req.url);
    return context.redirect(link("/sign-in", { next: pathname + search }), 303);
  }
  const body = (
    <div class="card">
      <Empty icon="alert" title={consoleMessage(error)}>
        <p>
          Request <code>{context.env.requestId}</code>
        </p>
        <a class="button" href={link(status === 401 ? "/sign-in" : "")} target={status === 401 ? "_blank" : undefined}>
          {status === 401 ? "Sign in, in a new tab" : "Go to the first page"}
        </a>
      </Empty>
    </div>
  );
  return respond(visit, { title: ERROR_TITLES[status] ?? "Something went wrong", body, status });
}

/** The gateway's error messages are written for developers. Two of them are reworded for the console. */
function consoleMessage({ code, message, details }: GatewayError): string {
  if (code === "UNAUTHORIZED") {
    return "Your session has ended. Sign in again in a new tab, then come back and try again or reload.";
  }
  const roles = stringsOf(details.roles).map(roleName);
  if (code !== "FORBIDDEN" || roles.length === 0) return message;
  return `This takes the role of ${listOf(roles, "or")}. Ask whoever runs the gateway for a key that has it.`;
}
