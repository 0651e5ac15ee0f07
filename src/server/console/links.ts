/** An address within the console. Parameters with no value are left out. */
export function link(path: string, query: Record<string, string | null | undefined> = {}): string {
  const given = Object.entries(query).filter((entry): entry is [string, string] => Boolean(entry[1]));
  return `/console${path}${given.length > 0 ? `?${new URLSearchParams(given)}` : ""}`;
}
