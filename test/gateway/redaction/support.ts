import { compilePolicy } from "../../../src/gateway/policy/policy.js";

export function policyOf(yaml = "", files = {}) {
  return compilePolicy(new Map(Object.entries({ "config/policy.yaml": yaml, ...files })));
}

export const defaults = policyOf();

export function redact(text, scope = {}, policy = defaults) {
  return policy.redactor.begin(scope).text(text);
}

export const wording = (text, more = {}) => ({ text, tier: "situation", origin: "template", ...more });
export const value = (text, field?, more = {}) => ({ text, field, tier: "situation", origin: "value", ...more });

export function draftOf(segments, more = {}) {
  return {
    messages: [
      { role: "system", segments: [wording("Be kind.", { tier: "system" })] },
      { role: "user", segments },
    ],
    taskTools: [],
    requestTools: [],
    attachments: [],
    ...more,
  };
}

/** The user message as a vendor would get it. */
export async function sent(segments, scope = {}, policy = defaults) {
  const prompt = await policy.redactor.begin(scope).prompt(draftOf(segments));
  return prompt.messages[1].content;
}
