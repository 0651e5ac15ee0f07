// Rebalances a roster. The vendor sees [PERSON_1]; the answer has the real name.
import { createClient, TiergateError } from "tiergate/client";

const client = createClient({ baseUrl: process.env.TIERGATE_URL, apiKey: process.env.TIERGATE_KEY });

try {
  const answer = await client.invoke({
    task_key: "roster.auto_rebalance.v1",
    payload: { STAFF_SHORTFALL: 1, CURRENT_ROSTER_JSON: [{ name: "Aroha Ngata", shift: "am" }] },
  });
  console.log(answer.output ? JSON.stringify(answer.output.swaps) : answer.text);
  console.log(`${answer.status}, $${answer.cost_usd}`);
} catch (error) {
  if (!(error instanceof TiergateError)) throw error;
  console.error(`${error.code}: ${error.message}`);
  process.exitCode = 1;
}
