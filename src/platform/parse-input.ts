import { z } from "zod";
import { GatewayError } from "./errors.js";
import { holdsMoreThan, isObject } from "./json.js";

/** The schema keeps a report of each wrong value, so a million of them would fill the heap. */
const MAX_CHECKED_VALUES = 50_000;

/** A name that a caller chooses, such as a memory scope, limited to what both SQLite and PostgreSQL can store. */
export const printableName = z
  .string()
  .min(1)
  .max(200)
  .refine((text) => !/[\p{Cc}\p{Cs}]/u.test(text), "expected printable characters only");

/** Checks a request against its schema, or throws one INVALID_REQUEST that lists the faults and quotes no value. */
export function parseInput<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  // The schema does not look inside a payload.
  const checked = isObject(input) ? Object.keys(input).map((key) => key !== "payload" && input[key]) : input;
  if (holdsMoreThan(MAX_CHECKED_VALUES, checked)) {
    const message = `The request holds over ${MAX_CHECKED_VALUES} values outside its payload. Send fewer.`;
    throw new GatewayError("INVALID_REQUEST", message);
  }
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const issues = result.error.issues.slice(0, 20).flatMap((issue) =>
    issue.code === "unrecognized_keys"
      ? issue.keys.slice(0, 20).map((key) => ({ path: pathOf([...issue.path, key]), message: "is not supported" }))
      : {
          path: pathOf(issue.path),
          message: issue.message
            .replace(/^Invalid input: /, "")
            .replace(/^expected \w+, received undefined$/, "is missing"),
        },
  );
  const causes = issues.map(({ path, message }) => `${path}: ${message}`).join("; ");
  throw new GatewayError("INVALID_REQUEST", `The request is not valid. ${causes}.`, { issues });
}

/** A key that is not shaped like a field's name may be personal data, so it is shown as `*`. */
function pathOf(steps: readonly PropertyKey[]): string {
  const shown = steps.map((step) =>
    typeof step === "number" || /^[a-z][A-Za-z_]{0,39}$/.test(String(step)) ? String(step) : "*",
  );
  return shown.join(".") || "body";
}
