import { expect, it } from "vitest";
import { asksForClarification } from "../../../src/gateway/prompts/clarification.js";

it.each([
  "NEED_CLARIFICATION",
  "**NEED\\_CLARIFICATION** Which day?",
  "NEED_CLARIFICATION - no roster was given.",
  "NEED_CLARIFICATION: No date is in the note.",
  "NEED_CLARIFICATION on the dose.",
  "NEED_CLARIFICATION can you give the date?",
  "NEED_CLARIFICATION not enough information",
  "NEED_CLARIFICATION, GP name is missing.",
  "NEED_CLARIFICATION, I cannot tell which shift.",
  "1. NEED_CLARIFICATION\nIs it Monday?",
  "The note names two people. NEED_CLARIFICATION.",
  "Which Sam do you mean?\n\n`NEED_CLARIFICATION`",
  "Status: NEED_CLARIFICATION",
  "Sorry, NEED_CLARIFICATION",
  "I'm not sure if you mean Monday, so NEED_CLARIFICATION.",
  "I don't have the roster and I must respond with `NEED_CLARIFICATION`.",
  "I NEED_CLARIFICATION about the date.",
  "Before I can answer I NEED_CLARIFICATION.",
  "My answer is NEED_CLARIFICATION.",
  "This one is a NEED_CLARIFICATION: which shift is short?",
  "This is a case of NEED_CLARIFICATION. Which shift is short?",
  "I do not know which shift you mean NEED_CLARIFICATION",
  '{"status":"NEED_CLARIFICATION","question":"Which day?"}',
  '{"NEED_CLARIFICATION":true}',
  '{"summary":"Unclear\\nNEED_CLARIFICATION"}',
])("takes %j for a request", (text) => {
  expect(asksForClarification(text)).toBe(true);
});

it.each([
  "If you are uncertain, respond with `NEED_CLARIFICATION`.",
  "The roster is clear, so there is no need for NEED_CLARIFICATION.",
  "I did not need to respond with NEED_CLARIFICATION. Move Sam to Monday.",
  "I won't say NEED_CLARIFICATION. Shall I book it?",
  "If it were unclear, I would answer: NEED_CLARIFICATION. It is Monday.",
  "When I am unsure, I reply with NEED_CLARIFICATION.",
  "I reply with NEED_CLARIFICATION when I am unsure.",
  "NEED_CLARIFICATION is not needed here. It is Monday.",
  "`NEED_CLARIFICATION` means that the model was unsure.",
  "It is clear, so NEED_CLARIFICATION does not apply.",
  "The codes are OK, NEED_CLARIFICATION and FAILED.",
  'The form was marked "NEED_CLARIFICATION" last week.',
  "Yesterday the system returned NEED_CLARIFICATION",
  "It is Monday. (No NEED_CLARIFICATION.)",
  "It is Monday.\nNEED_CLARIFICATION: none",
  "NO_NEED_CLARIFICATION",
  '{"NEED_CLARIFICATION": false, "day": "Monday"}',
  '{"note":"The old status was NEED_CLARIFICATION"}',
])("takes %j for a mention", (text) => {
  expect(asksForClarification(text)).toBe(false);
});
