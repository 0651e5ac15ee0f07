export function find<Found extends Element>(selector: string, kind: new () => Found): Found {
  const element = document.querySelector(selector);
  if (element instanceof kind) return element;
  throw new Error(`The page has no ${selector}`);
}

/** Asks the gateway for part of a page. A failure's message is fit to show. */
export async function fetchFragment(url: string, form?: HTMLFormElement, signal?: AbortSignal): Promise<Response> {
  const fields = form && [...new FormData(form)].map(([name, value]) => [name, String(value)]);
  const post = fields && { method: "POST", body: new URLSearchParams(fields) };
  const response = await fetch(url, { ...post, headers: { "x-fragment": "true" }, signal }).catch(() => {
    throw new Error("The gateway did not answer. Check your connection.");
  });
  if (response.ok) return response;
  const isOurs = response.headers.get("content-type")?.startsWith("text/plain");
  throw new Error(isOurs ? await response.text() : `The gateway answered ${response.status}. Try again soon.`);
}

/**
 * Replaces the content of each element on the page with that of the element of the same id in the markup. The element
 * itself stays, so that screen readers keep announcing it, and keyboard focus is preserved.
 */
export function fillRegions(markup: string): void {
  for (const fresh of [...new DOMParser().parseFromString(markup, "text/html").body.children]) {
    const region = document.getElementById(fresh.id);
    if (!region || region.innerHTML === fresh.innerHTML) continue;
    const focusedId = region.contains(document.activeElement) ? document.activeElement?.id : undefined;
    region.replaceChildren(...fresh.childNodes);
    if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
  }
}

export function showFailure(region: HTMLElement, failure: unknown): void {
  const notice = document.createElement("p");
  notice.className = "notice bad";
  notice.textContent = failure instanceof Error ? failure.message : String(failure);
  region.replaceChildren(notice);
}

const TYPING_PAUSE_MS = 400;

/** Posts the form whenever typing pauses, and shows what comes back. `status` is where a failure is told. */
export function refreshOnInput(form: HTMLFormElement, url: string, status: HTMLElement): void {
  let timer: number | undefined;
  let request: AbortController | undefined;
  const refresh = async () => {
    request = new AbortController();
    const { signal } = request;
    try {
      fillRegions(await (await fetchFragment(url, form, signal)).text());
    } catch (failure) {
      if (signal.aborted) return;
      showFailure(status, failure);
    }
    status.removeAttribute("aria-busy");
  };
  form.addEventListener("input", ({ target }) => {
    if (target instanceof HTMLElement && target.closest("[data-quiet]")) return;
    request?.abort();
    clearTimeout(timer);
    status.setAttribute("aria-busy", "true");
    timer = setTimeout(refresh, TYPING_PAUSE_MS);
  });
}
