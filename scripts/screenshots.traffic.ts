import { setTimeout as delay } from "node:timers/promises";
import fc from "fast-check";
import { newCallId } from "../src/gateway/calls/event.js";
import { invokeRequestSchema } from "../src/gateway/pipeline/request.js";
import { chat, key, ROSTER_CALL } from "../test/support/gateway.js";

const DAY_MS = 86_400_000;
const NOTE =
  "Aroha Ngata had a settled morning and walked to the library with Tom Becker. She refused her 12:00 tablet and said " +
  '"it makes me dizzy". Her sister asked for a call on 0491 570 156.';

const SHIFT_NOTE_CALL = {
  task_key: "shift.note_summary.v1",
  payload: { SHIFT_NOTE: NOTE },
  style_tokens: ["PLAIN"],
};

const CALLS = [
  ...Array(4).fill(["care-notes", SHIFT_NOTE_CALL]),
  ...Array(3).fill(["rostering", ROSTER_CALL]),
  ...Array(2).fill([
    "transport",
    { task_key: "transport.route_plan.v2", payload: { PASSENGERS_JSON: [{ name: "Tom Becker" }] } },
  ]),
  ["care-notes", { task_key: "incident.triage.v1", payload: { REPORT: NOTE } }],
  ["staff-chat", chat("How do I record a refused medication?")],
];

export const config = {
  timezone: "Australia/Sydney",
  keys: [
    key("care-notes", ["module"], { budget: { usd: 20, per: "month" } }),
    key("rostering", ["module"], { budget: { usd: 5, per: "month" } }),
    key("transport"),
    key("staff-chat"),
    key("operations", ["operator"]),
    key("prompt-author", ["author"]),
    key("tech-lead", ["tech_lead"]),
    key("clinical-lead", ["clinical_lead"]),
  ],
};

export const models = ({ url }) => ({
  providers: { openai: { type: "openai", base_url: `${url}/v1` }, gemini: { type: "gemini", base_url: url } },
  models: {
    large: { provider: "openai", model: "gpt-4o" },
    mini: { provider: "openai", model: "gpt-4o-mini" },
    flash: { provider: "gemini", model: "gemini-2.5-flash" },
  },
  routes: { default: ["large", "flash"], "transport.*": ["flash", "mini"], "chat.*": ["mini", "flash"] },
  retry: { max_retries: 0 },
});

export function answerTo(prompt) {
  if (prompt.includes("Judge whether")) return JSON.stringify({ checks: [], reasoning: "", passed: true });
  if (prompt.includes("paracetamol"))
    return "What happened\nA slip. Paracetamol 500 mg at 2:40 pm.\nWhat has changed\nA graze.\nWhat to do next\nCheck it.";
  const triage = (urgency, summary) => JSON.stringify({ urgency, summary, next_steps: [] });
  if (prompt.includes("bruises")) return triage("now", "There are bruises on both arms.");
  if (prompt.includes("laundry")) return triage("routine", "A basket broke.");
  if (prompt.includes("urgently")) return triage("today", "A dose was missed.");
  if (prompt.includes("response_format"))
    return JSON.stringify({ swaps: [{ staff: "[PERSON_1]", to_shift: "pm" }], unfilled: 1 });
  return (
    'What happened\n[PERSON_1] did not take her 12:00 tablet. She said "it makes me dizzy".\n\n' +
    "What to do next\nTell a supervisor about the missed tablet. Call her sister on [PHONE_1]."
  );
}

/** Thirty days of calls through the real pipeline. A call is dated by its id. */
export async function sendTraffic({ gateway, vendor }) {
  const draws = fc.sample(fc.noBias(fc.nat(999)), { seed: 8, numRuns: 50_000 });
  const random = () => draws.pop() / 1000;
  const snapshot = gateway.live.current();
  let slowness = 1;
  vendor.always(({ body }) => ({
    hold: delay((350 + 1100 * random() ** 3) * slowness),
    status: random() < 0.03 ? 500 : 200,
    text: answerTo(JSON.stringify(body)),
    usage: { input: Math.round(1200 + 2400 * random()), output: Math.round(150 + 400 * random()) },
  }));
  for (let daysAgo = 29; daysAgo >= 0; daysAgo--) {
    const end = Date.now() - daysAgo * DAY_MS;
    const isWeekend = [0, 6].includes(new Date(snapshot.clock(end).slice(0, 10)).getUTCDay());
    slowness = 0.85 + 0.3 * random();
    const calls = Array.from({ length: (isWeekend ? 50 : 90) + 25 * random() - daysAgo }, () => {
      const [module, body] = CALLS[Math.floor(random() * CALLS.length)];
      const request = invokeRequestSchema.parse(random() < 0.015 ? { ...body, payload: {} } : body);
      const id = newCallId(Math.round(end - random() * 3_600_000));
      return gateway.pipeline.invoke({ id, caller: snapshot.keyring.byName(module), snapshot, request });
    });
    await Promise.allSettled(calls);
  }
}
