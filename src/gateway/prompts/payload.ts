import { GatewayError } from "../../platform/errors.js";
import type { JsonObject } from "../../platform/json.js";
import type { Inputs } from "./inputs.js";

export interface PayloadFaults {
  missing: Set<string>;
  invalid: { path: string; message: string }[];
}

export function refuseReservedNames(payload: JsonObject, reservedNames: ReadonlySet<string>): void {
  const used = [...reservedNames].filter((name) => Object.hasOwn(payload, name));
  if (used.length === 0) return;
  const message = `The payload names ${used.join(", ")}, which only the gateway fills. Remove that from the payload.`;
  throw new GatewayError("INVALID_REQUEST", message, { reserved: used });
}

/** A null is taken as absent, so it gets the default and meets no constraint. */
export function withDefaults(payload: JsonObject, defaults: JsonObject): JsonObject {
  if (Object.keys(defaults).length === 0 && !Object.values(payload).includes(null)) return payload;
  return { ...defaults, ...Object.fromEntries(Object.entries(payload).filter(([, value]) => value !== null)) };
}

export function checkInputs({ required, validate }: Inputs, payload: JsonObject, faults: PayloadFaults): void {
  for (const name of required) if (!Object.hasOwn(payload, name)) faults.missing.add(name);
  for (const { path, message, isMissing } of validate?.(payload) ?? []) {
    if (isMissing) faults.missing.add(path);
    else faults.invalid.push({ path, message });
  }
}

export function refuseFaults(taskKey: string, faults: PayloadFaults): void {
  const { invalid } = faults;
  if (faults.missing.size === 0 && invalid.length === 0) return;
  const missing = [...faults.missing];
  const causes = invalid.map(({ path, message }) => `${path} ${message}`);
  if (missing.length > 0) causes.unshift(`missing ${missing.join(", ")}`);
  throw new GatewayError(
    missing.length > 0 ? "PROMPT_VARIABLE_MISSING" : "PROMPT_VARIABLE_INVALID",
    `The payload does not fit ${taskKey}: ${causes.join("; ")}. GET /llm/tasks/${taskKey} gives its input schema.`,
    { missing, invalid },
  );
}
