/** Requests to a gateway. `as("name")` sends the key `name-key`. */
export function createHttpClient(url, headers = {}) {
  const send = (method, path, body = undefined, init = {}) =>
    fetch(url + path, {
      method,
      body: body === undefined || typeof body === "string" || body instanceof Uint8Array ? body : JSON.stringify(body),
      ...init,
      headers: { "content-type": "application/json", ...headers, ...init.headers },
    });

  const request = async (...args) => {
    const response = await send(...args);
    const text = await response.text();
    const isJson = response.headers.get("content-type")?.includes("json");
    return { status: response.status, headers: response.headers, text, body: isJson ? JSON.parse(text) : undefined };
  };

  return {
    url,
    send,
    request,
    as: (name) => createHttpClient(url, { authorization: `Bearer ${name}-key` }),
    get: (path, init = {}) => request("GET", path, undefined, init),
    post: (path, body = {}, init = {}) => request("POST", path, body, init),
    invoke: (body, init = {}) => request("POST", "/llm/invoke", body, init),
    preview: (body) => request("POST", "/llm/preview", body),
    calls: async (query = "") => (await request("GET", `/llm/calls${query}`)).body.calls,
    async stream(body, init = {}) {
      const { status, text, body: refusal } = await request("POST", "/llm/invoke", { ...body, stream: true }, init);
      const events = [...text.matchAll(/^event: (.*)\ndata: (.*)$/gm)].map(([, event, data]) => ({
        event,
        data: JSON.parse(data),
      }));
      const deltas = events.filter(({ event }) => event === "delta").map(({ data }) => data.text);
      return { status, refusal, events, deltas, text: deltas.join(""), last: events.at(-1) };
    },
  };
}
