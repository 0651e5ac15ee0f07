export interface TaskIdentity {
  id: string;
  /** `MAJOR.MINOR` */
  version: string;
}

const FALLBACK_DOMAIN = "general";
const MAX_ID_LENGTH = 100;

/** Reads a name in any style, such as `shift-summary`, `shiftSummary` or `shift.summary.v2`. */
export function identityOf(name: string, version = "1.0"): TaskIdentity {
  const [, stem = name, major, minor = "0"] = /^(.+)[._ -]v(\d{1,6})(?:\.(\d{1,6}))?$/.exec(name) ?? [];
  const words =
    stem
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3 $2$4")
      .toLowerCase()
      .match(/[a-z\d]+/g) ?? [];
  const hasDomain = words.length > 1 && /^[a-z]/.test(words[0] ?? "");
  const id = (hasDomain ? words : [FALLBACK_DOMAIN, ...words]).join("_");
  if (words.length === 0 || id.length > MAX_ID_LENGTH) {
    throw new Error(
      `No task key can be made of "${name.slice(0, MAX_ID_LENGTH)}". Give a key of up to ${MAX_ID_LENGTH} Latin letters and digits, such as roster.swap. An import takes one with --key.`,
    );
  }
  return { id, version: major === undefined ? version : `${Number(major)}.${Number(minor)}` };
}
