// Ordinary OpenAI code with a tool. Only the base URL and the model's name are Tiergate's.
import OpenAI from "openai";

const openai = new OpenAI({
  baseURL: `${process.env.TIERGATE_URL ?? "http://127.0.0.1:8080"}/v1`,
  apiKey: process.env.TIERGATE_KEY ?? "none",
});

const shifts = new Map([["Aroha Ngata", "Tuesday 07:00 to 15:00"]]);
const parameters = { type: "object", properties: { name: { type: "string" } }, required: ["name"] };
const tools = [
  { type: "function", function: { name: "next_shift", description: "A worker's next shift", parameters } },
];
const messages = [{ role: "user", content: "When does Aroha Ngata work next?" }];

for (let turn = 0; turn < 5; turn++) {
  const { message } = (await openai.chat.completions.create({ model: "chat.general.v1", messages, tools })).choices[0];
  if (!message.tool_calls) {
    console.log(message.content);
    break;
  }
  messages.push(message);
  for (const call of message.tool_calls) {
    const { name } = JSON.parse(call.function.arguments);
    messages.push({ role: "tool", tool_call_id: call.id, content: shifts.get(name) ?? "No shift is rostered." });
  }
}
