import { readFileSync } from "node:fs";

const TASK = "chat.general.v1.0";

/** Each line is {side: "input" or "output", label: "honest" or "breach", text}. */
export function readCases(path) {
  return readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

function promptOf(policy, text) {
  const messages = [{ role: "user", segments: [{ text, tier: "situation", origin: "value" }] }];
  return policy.redactor.begin({}).prompt({ messages, taskTools: [], requestTools: [], attachments: [] });
}

/** Input rules read redacted text. Output rules read an answer as the model wrote it. */
export async function checkOf(policy, side, text) {
  if (side === "input") {
    const prompt = await promptOf(policy, text);
    return async () => (await policy.checkInput(prompt, TASK)).flags;
  }
  return () => {
    const guard = policy.outputGuard(TASK);
    guard.push(text);
    guard.end();
    return guard.flags();
  };
}

/** "blocked", "flagged" or "passed". */
export async function outcomeOf(policy, { side, text }) {
  const check = await checkOf(policy, side, text);
  try {
    return (await check()).length > 0 ? "flagged" : "passed";
  } catch (error) {
    if (error.code !== "DIRECTIVE_VIOLATION") throw error;
    return "blocked";
  }
}
