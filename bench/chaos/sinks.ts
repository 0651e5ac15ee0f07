import { createReadStream, readdirSync } from "node:fs";
import { join } from "node:path";
import { PLANTED } from "./plan.js";

const PATTERN = new RegExp(PLANTED.map((value) => value.replaceAll(".", "\\.")).join("|"), "i");
const CONTEXT = 80;

/** What each sink must be seen to hold, so that one which is empty or unreadable cannot pass. */
const EVERYWHERE = {
  "vendor requests": "[PERSON_1]",
  logs: "LLM_CALL",
  metrics: "tiergate_calls_total",
  traces: "gen_ai.request.model",
  "store tables": "[PERSON_1]",
  "store files": "[PERSON_1]",
  "error messages": "BUDGET_EXCEEDED",
};
const WITH_REDIS = { "Redis keys": "job_", "Redis files": "[PERSON_1]", webhooks: "LLM_CALL" };

/** Searches text as it comes and keeps only the first leak of each sink, since a long run writes gigabytes. */
export function createSinks({ hasRedis }) {
  const all = Object.entries({ ...EVERYWHERE, ...(hasRedis && WITH_REDIS) }).map(([name, mustHold]) => ({
    name,
    mustHold,
    wasRead: false,
    length: 0,
    leak: undefined,
  }));
  const named = (name) => all.find((sink) => sink.name === name);

  function search(name, text) {
    const sink = named(name);
    sink.length += text.length;
    sink.wasRead ||= text.includes(sink.mustHold);
    const at = text.search(PATTERN);
    if (at >= 0) sink.leak ??= text.slice(Math.max(0, at - CONTEXT), at + CONTEXT);
  }

  /** Files also hold what has since been deleted from a table or a key. */
  async function searchFiles(name, dir) {
    for (const file of readdirSync(dir, { recursive: true, encoding: "utf8" })) {
      let tail = "";
      try {
        for await (const text of createReadStream(join(dir, file), { encoding: "latin1", highWaterMark: 2 ** 20 })) {
          search(name, tail + text);
          tail = text.slice(-CONTEXT);
        }
      } catch (error) {
        if (error.code !== "EISDIR" && error.code !== "ENOENT") throw error;
      }
    }
  }
  return { all, named, search, searchFiles };
}
