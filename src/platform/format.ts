/** Calls cost fractions of a cent, so small amounts keep three significant digits. */
export function formatUsd(usd: number | null): string {
  if (usd === null) return "unknown";
  const digits =
    usd === 0 || usd >= 0.1 ? { minimumFractionDigits: 2, maximumFractionDigits: 2 } : { maximumSignificantDigits: 3 };
  return `$${usd.toLocaleString("en", digits)}`;
}
