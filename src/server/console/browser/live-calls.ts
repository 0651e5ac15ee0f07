import { fetchFragment, fillRegions, find } from "./regions.js";

const POLL_MS = 2000;

const list = find("#call-list", HTMLElement);
const toggle = find("#live-toggle", HTMLButtonElement);
const status = find("#live-status", HTMLElement);
let isPaused = false;

function showStatus(text: string, isLive: boolean): void {
  if (status.textContent !== text) status.textContent = text;
  status.classList.toggle("on", isLive);
}

async function poll(): Promise<void> {
  // New rows would take away text that someone is selecting.
  const isSelecting = !getSelection()?.isCollapsed && list.contains(getSelection()?.anchorNode ?? null);
  if (!isPaused && !document.hidden && !isSelecting) {
    try {
      const markup = await (await fetchFragment(location.href)).text();
      if (!isPaused) {
        fillRegions(markup);
        showStatus("Live", true);
      }
    } catch (failure) {
      showStatus(`Not updating. ${failure instanceof Error ? failure.message : ""}`, false);
    }
  }
  setTimeout(poll, POLL_MS);
}

toggle.addEventListener("click", () => {
  isPaused = !isPaused;
  toggle.textContent = isPaused ? "Resume" : "Pause";
  showStatus(isPaused ? "Paused" : "Live", !isPaused);
});
toggle.hidden = false;
showStatus("Live", true);
setTimeout(poll, POLL_MS);
