/** Reads server-sent events however they are cut. Leaving the loop early closes the connection. */
export async function* readEvents(body: ReadableStream<Uint8Array>): AsyncGenerator<{ event: string; data: string }> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let buffer = "";
  let frame = { event: "", data: "" };
  try {
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      const lines = decoder.decode(part.value, { stream: true }).split("\n");
      lines[0] = buffer + lines[0];
      buffer = lines.pop() ?? "";
      for (const line of lines) {
        if (line.startsWith("event:")) frame.event = line.slice("event:".length).trim();
        else if (line.startsWith("data:")) frame.data += line.slice("data:".length).trim();
        else if (line.trim() === "" && frame.data !== "") {
          yield frame;
          frame = { event: "", data: "" };
        }
      }
    }
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}
