import { key, startGateway } from "../../support/gateway.js";

export const KEYS = [
  key("rostering"),
  key("transport"),
  ...["operator", "author", "tech_lead", "clinical_lead", "admin"].map((role) => key(role, [role])),
];

/** A browser with no scripts, as far as the server can tell: it keeps cookies and sends a page's token back. */
export function visitor(url, cookies = new Map()) {
  const request = async (path, init = {}) => {
    const cookie = [...cookies].map((pair) => pair.join("=")).join("; ");
    const response = await fetch(`${url}/console${path}`, {
      ...init,
      redirect: "manual",
      headers: { cookie, ...init.headers },
    });
    for (const line of response.headers.getSetCookie()) cookies.set(...line.split(";")[0].split("="));
    const html = await response.text();
    const { status, headers } = response;
    return { status, headers, html, text: textOf(html), location: headers.get("location") };
  };
  const token = async (path) => fieldOf((await request(path)).html, "csrf");
  const send = (path, fields, headers = {}) =>
    request(path, { method: "POST", body: new URLSearchParams(fields), headers });
  return {
    cookies,
    get: request,
    token,
    send,
    post: async (path, fields = {}, headers = {}) =>
      send(path, { csrf: (await token("/tasks")) ?? (await token("/tasks/chat.general.v1")), ...fields }, headers),
    signIn: async (name, fields = {}, headers = {}) =>
      send("/sign-in", { csrf: await token("/sign-in"), key: `${name}-key`, ...fields }, headers),
  };
}

export async function signedIn(url, name) {
  const browser = visitor(url);
  await browser.signIn(name);
  return browser;
}

export const fieldOf = (html, name) => new RegExp(`name="${name}" value="([^"]*)"`).exec(html)?.[1];

const ENTITIES = { "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#39;": "'", "&amp;": "&" };

const textOf = (html) =>
  html
    .replace(/<[^>]*>/g, " ")
    .replace(/&[#\w]+;/g, (entity) => ENTITIES[entity] ?? entity)
    .replace(/\s+/g, " ");

/** A gateway with one key for each role, and a second module. */
export const startConsole = ({ config = {}, ...options } = {}) =>
  startGateway({ ...options, config: { keys: KEYS, ...config } });
