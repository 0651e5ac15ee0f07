import { isObject } from "../../platform/json.js";

// A vendor's reply is read with these, since any part of it may be absent, null or of another type.

export function field(value: unknown, name: string): unknown {
  return isObject(value) ? value[name] : undefined;
}

export function items(value: unknown): readonly unknown[] {
  return Array.isArray(value) ? value : [];
}

export function text(value: unknown): string {
  return typeof value === "string" ? value : "";
}
