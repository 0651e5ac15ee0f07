import { expect, it } from "vitest";
import { isHardToRead } from "../../../src/gateway/prompts/reading-grade.js";

const HARD =
  "Notwithstanding the participant's considerable improvement, the multidisciplinary team recommends that pharmacological interventions be reconsidered in consultation with the prescribing practitioner.";

it.each([
  ["one long sentence", HARD],
  ["the same, wrapped over lines", HARD.replaceAll(/((?:\S+ ){2}\S+) /g, "$1\n")],
  ["a list of such sentences", `## Plan\n- ${HARD}\n- ${HARD}`],
  ["short words that never stop", `We went to the shop ${"and then we went to the park ".repeat(8)}.`],
])("flags %s", (_, text) => {
  expect(isHardToRead(text)).toBe(true);
});

it.each([
  ["a short answer", "The medication was administered immediately."],
  [
    "everyday sentences",
    "[PERSON_1] had a good day. She took her medication at eight. Please call the physiotherapist.",
  ],
  ["a list with no full stops", "Pack the following\n- Identification\n- Emergency medication\n- Communication device"],
  ["a run of medicines", "She takes paracetamol, levetiracetam, risperidone, omeprazole and melatonin with her tea."],
  [
    "tokens and links",
    "Ask [ORGANISATION_1] or [ORGANISATION_2] for the form at https://example.org/accessibility/documentation/individualised.",
  ],
  ["code", `Run this to see the list of all of them.\n\`\`\`\n${HARD}\n\`\`\``],
  [
    "easy Spanish",
    "Mañana por la mañana vamos a visitar a tu hermana y después comeremos todos juntos en el restaurante.",
  ],
])("does not flag %s", (_, text) => {
  expect(isHardToRead(text)).toBe(false);
});
