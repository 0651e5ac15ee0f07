import { setTimeout as sleep } from "node:timers/promises";
import { tempVendor } from "../../test/support/temp-vendor.js";
import { entryIn, INVENTED_PHONE } from "./plan.js";

const tokensIn = (text) => Math.ceil(text.length / 4);

/** A fake vendor that keeps its own accounts. It bills a request that it takes on, whether or not anyone hears the answer. */
export async function startBillingVendor(calls, sinks) {
  const fake = await tempVendor();
  const vendor = { url: fake.url, isDown: false, billedTokens: new Map() };

  fake.always(async ({ path, headers, text, body }) => {
    // Each request is searched here, so none need be kept.
    fake.requests.length = 0;
    sinks.search("vendor requests", JSON.stringify([path, headers]) + text);
    const call = calls[entryIn(text)];
    const bill = (tokens) => vendor.billedTokens.set(call?.scope, (vendor.billedTokens.get(call?.scope) ?? 0) + tokens);
    const chunks = call
      ? [`As entry #${call.number} says, [PER`, "SON_1] is well. ", `Ring ${INVENTED_PHONE}.`]
      : ["[PERSON_1] is well."];

    if (vendor.isDown) {
      const failure = call?.vendorFailure ?? "500";
      if (failure === "broken stream" && body.stream) {
        bill(tokensIn(chunks.join("")));
        return { chunks, fault: "half" };
      }
      // A vendor's error may quote what the gateway must not repeat.
      const error = { message: `Failed near ${INVENTED_PHONE}.` };
      return failure === "500" || failure === "429" ? { status: Number(failure), error } : { fault: "reset" };
    }
    const output = body.max_completion_tokens ?? body.max_tokens;
    bill(output);
    return { chunks: chunks.toSpliced(1, 0, sleep(call?.vendorMs ?? 0)), usage: { input: tokensIn(text), output } };
  });
  return vendor;
}
