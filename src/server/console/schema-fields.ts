import { objectOf, stringsOf } from "../../gateway/prompts/schema-shapes.js";
import type { JsonObject } from "../../platform/json.js";

export interface SchemaField {
  name: string;
  /** Empty when any JSON will do. */
  types: string[];
  isRequired: boolean;
  description: string | undefined;
  /** The only values allowed, if the schema lists them. */
  choices: unknown[];
}

/** The top-level properties of a JSON Schema, as a table or a form shows them. */
export function fieldsOf({ properties, required }: JsonObject): SchemaField[] {
  return Object.entries(objectOf(properties)).map(([name, property]) => {
    const { type, description, enum: choices } = objectOf(property);
    return {
      name,
      types: stringsOf([type].flat()).filter((type) => type !== "null"),
      isRequired: stringsOf(required).includes(name),
      description: typeof description === "string" ? description : undefined,
      choices: Array.isArray(choices) ? choices : [],
    };
  });
}

export function choiceText(choice: unknown): string {
  return typeof choice === "string" ? choice : JSON.stringify(choice);
}
