import { find, refreshOnInput } from "./regions.js";

const form = find("#editor", HTMLFormElement);
const source = find("#text", HTMLTextAreaElement);
const findings = find("#findings", HTMLElement);
const progress = find("#progress", HTMLElement);
let isSubmitting = false;

findings.addEventListener("click", (event) => {
  const line = Number(event.target instanceof HTMLElement && event.target.dataset.line);
  if (!line) return;
  event.preventDefault();
  const lines = source.value.split("\n");
  const start = lines.slice(0, line - 1).reduce((length, text) => length + text.length + 1, 0);
  source.setSelectionRange(start, start + (lines[line - 1]?.length ?? 0));
  source.focus();
});
form.addEventListener("submit", (event) => {
  // A proposal's tests take a while, and a second press would make a second proposal.
  if (isSubmitting) return event.preventDefault();
  isSubmitting = true;
  progress.textContent = event.submitter?.matches("[name=propose]") ? "Running its tests…" : "Checking…";
});
addEventListener("pageshow", () => {
  isSubmitting = false;
  progress.textContent = "";
});
addEventListener("beforeunload", (event) => {
  if (!isSubmitting && source.value !== source.defaultValue) event.preventDefault();
});
refreshOnInput(form, form.getAttribute("action") ?? "", find("#lint-status", HTMLElement));
