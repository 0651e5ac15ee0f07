/** The most that is searched on the request thread. At its densest, this much text takes about 10 ms. */
const MOST_CHARACTERS = 32_000;
/** What each value counts for besides its characters. */
const VALUE_COST = 24;

/** Whether text, or data that holds text, is worth the trip to a worker thread. It stops counting once it knows. */
export function isLarge(data: unknown): boolean {
  return roomLeft(data, MOST_CHARACTERS) < 0;
}

function roomLeft(data: unknown, room: number): number {
  let left = room - VALUE_COST;
  if (typeof data === "string") return left - data.length;
  if (typeof data !== "object" || data === null) return left;
  if (Array.isArray(data)) {
    for (let index = 0; index < data.length && left >= 0; index++) left = roomLeft(data[index], left);
    return left;
  }
  for (const key in data) {
    left = roomLeft(data[key as keyof object], left - key.length);
    if (left < 0) break;
  }
  return left;
}
