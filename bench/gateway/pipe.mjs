// The least that a proxy on Node can do for a stream: it passes the bytes on unread.
import { Agent, createServer, request } from "node:http";

const [port, vendorUrl] = process.argv.slice(2);
const agent = new Agent({ keepAlive: true });
createServer((incoming, outgoing) => {
  if (incoming.method === "GET") return outgoing.end();
  const onward = request(vendorUrl + incoming.url, { method: "POST", headers: incoming.headers, agent }, (answer) =>
    answer.pipe(outgoing.writeHead(answer.statusCode, { "content-type": answer.headers["content-type"] })),
  );
  incoming.pipe(onward);
}).listen(Number(port), "127.0.0.1");
