import { fetchFragment, fillRegions, find, refreshOnInput, showFailure } from "./regions.js";

const form = find("#trial", HTMLFormElement);
const outcome = find("#outcome", HTMLElement);
const answer = find("#answer", HTMLElement);
const stop = find("#stop", HTMLButtonElement);
let running: AbortController | undefined;

/** The gateway writes each event as two lines, its name and then its JSON. */
async function* eventsOf({ body }: Response): AsyncGenerator<{ name: string; data: Record<string, string> }> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";
  for (let chunk = await reader?.read(); chunk && !chunk.done; chunk = await reader?.read()) {
    const frames = (unread + chunk.value).split("\n\n");
    unread = frames.pop() ?? "";
    for (const [name = "", data = ""] of frames.map((frame) => frame.split("\n"))) {
      yield { name: name.slice("event: ".length), data: JSON.parse(data.slice("data: ".length)) };
    }
  }
}

async function stream(url: string, signal: AbortSignal): Promise<void> {
  const text = document.createElement("div");
  text.className = "text streaming";
  answer.replaceChildren(text);
  for await (const { name, data } of eventsOf(await fetchFragment(url, form, signal))) {
    if (name === "delta") text.append(data.text ?? "");
    else if (name === "done") return fillRegions(data.markup ?? "");
    else throw new Error(data.message);
  }
  throw new Error("The connection closed before the answer was complete. Run it again.");
}

async function run(button: HTMLButtonElement): Promise<void> {
  running = new AbortController();
  stop.hidden = false;
  outcome.textContent = "The model is answering…";
  outcome.scrollIntoView({ block: "nearest" });
  try {
    await stream(button.formAction, running.signal);
  } catch (failure) {
    // Part of an answer could be mistaken for all of it.
    answer.replaceChildren();
    if (running.signal.aborted) outcome.textContent = "Stopped. Run it again for a whole answer.";
    else showFailure(outcome, failure);
  }
  if (document.activeElement === stop) button.focus();
  stop.hidden = true;
  running = undefined;
}

form.addEventListener("submit", (event) => {
  const { submitter } = event;
  if (!(submitter instanceof HTMLButtonElement) || submitter.id !== "run") return;
  event.preventDefault();
  if (!running) void run(submitter);
});
stop.addEventListener("click", () => running?.abort());
refreshOnInput(form, form.getAttribute("action") ?? "", find("#preview-status", HTMLElement));
