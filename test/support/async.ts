import { onTestFinished } from "vitest";

/** A promise for a fake vendor to hold on, and the function that lets it go. */
export function gate() {
  let open;
  const hold = new Promise((resolve) => {
    open = resolve;
  });
  onTestFinished(() => open());
  return { hold, open };
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}
