// Prints a shift note's summary as it is written, in plain language.
import { createClient } from "tiergate/client";

const client = createClient({ baseUrl: process.env.TIERGATE_URL, apiKey: process.env.TIERGATE_KEY });

const events = client.stream({
  task_key: "shift.note_summary.v1",
  payload: { SHIFT_NOTE: "Aroha Ngata went swimming at 10:00 and chose to skip lunch." },
  style_tokens: ["PLAIN"],
});
for await (const event of events) {
  process.stdout.write(event.type === "delta" ? event.text : `\n(${event.answer.usage.output_tokens} tokens)\n`);
}
