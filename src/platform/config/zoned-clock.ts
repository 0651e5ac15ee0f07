/** Turns epoch milliseconds into ISO-8601 with the zone's offset, to the second: `2030-01-31T09:30:00+11:00`. */
export type ZonedClock = (epochMs: number) => string;

const QUARTER_HOUR_MS = 15 * 60_000;

export function createZonedClock(timeZone: string): ZonedClock {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  // Intl is slow, and offsets change only on the quarter hour.
  let known = { quarter: Number.NaN, suffix: "", offsetMs: 0 };
  return (epochMs) => {
    const quarter = Math.floor(epochMs / QUARTER_HOUR_MS);
    if (quarter !== known.quarter) {
      const [suffix = "+00:00", sign = "+", hours = 0, minutes = 0] =
        /([+-])(\d\d):(\d\d)/.exec(format.format(epochMs)) ?? [];
      known = { quarter, suffix, offsetMs: (sign === "-" ? -60_000 : 60_000) * (Number(hours) * 60 + Number(minutes)) };
    }
    return new Date(epochMs + known.offsetMs).toISOString().slice(0, 19) + known.suffix;
  };
}

/** Days are written `2030-01-31`. */
export function addDays(day: string, days: number): string {
  return new Date(Date.parse(day) + days * 86_400_000).toISOString().slice(0, 10);
}

/** The first moment of a day in the clock's zone, found by search because a clock change can skip midnight. */
export function startOfDay(day: string, clock: ZonedClock): number {
  let before = Date.parse(day) - 64 * QUARTER_HOUR_MS;
  for (let step = 64 * QUARTER_HOUR_MS; step >= QUARTER_HOUR_MS; step /= 2) {
    if (clock(before + step) < day) before += step;
  }
  return before + QUARTER_HOUR_MS;
}
