import { isObject, type JsonObject } from "../../platform/json.js";
import type { Segment } from "../redaction/draft-prompt.js";
import { wording } from "../redaction/wording.js";
import type { SchemaCompiler, Validator } from "./json-schema.js";
import { stringsOf } from "./schema-shapes.js";

/** A model that may only write JSON cannot answer NEED_CLARIFICATION as the footer asks, so it is given a property for that. */
const CLARIFICATION_PROPERTY = "need_clarification";
/** What models write in that property in place of null. */
const NO_QUESTION = /^(?:null|none|no|false|n\/a|not (?:needed|required)|-)?\.?$/i;

const HOW_TO_ASK = `If you need clarification, put your question in a top-level "${CLARIFICATION_PROPERTY}" property.`;

const JSON_NOTICE = wording(`Answer in JSON. ${HOW_TO_ASK}`, "notice");

export interface OutputContract {
  validate: Validator;
  /** The schema with room for a question. Absent when the answer is not a plain object, which has no such room. */
  vendorSchema?: JsonObject;
  /** States the schema, for vendors that cannot enforce it. */
  notice: Segment;
}

export function compileOutputContract(schema: JsonObject, compileSchema: SchemaCompiler): OutputContract {
  const validate = compileSchema(schema);
  const vendorSchema = withClarification(schema);
  const notice = wording(outputNotice(schema), "notice");
  return { validate, vendorSchema, notice };
}

/** What the system message says about the form of the answer. */
export function formatNotices(contract: OutputContract | undefined, wantsJson: boolean): Segment[] {
  if (contract) return [contract.notice];
  return wantsJson ? [JSON_NOTICE] : [];
}

function outputNotice(schema: JsonObject): string {
  const request = `Answer in JSON that meets this JSON Schema: ${JSON.stringify(schema)}`;
  return withClarification(schema) ? `${request}\n${HOW_TO_ASK}` : request;
}

function withClarification(schema: JsonObject): JsonObject | undefined {
  if (schema.type !== "object" || !isObject(schema.properties)) return undefined;
  if (CLARIFICATION_PROPERTY in schema.properties)
    throw new Error(`${CLARIFICATION_PROPERTY} is the gateway's own property`);
  const question = {
    type: ["string", "null"],
    description: "Null, or your question if you would say NEED_CLARIFICATION.",
  };
  return {
    ...schema,
    properties: { ...schema.properties, [CLARIFICATION_PROPERTY]: question },
    required: [...stringsOf(schema.required), CLARIFICATION_PROPERTY],
  };
}

export function holdsQuestion(parsed: unknown): boolean {
  const questions = isObject(parsed) ? [parsed[CLARIFICATION_PROPERTY]].flat() : [];
  return questions.some((question) => (typeof question === "string" ? !NO_QUESTION.test(question.trim()) : question));
}

export function isOnlyClarification(parsed: unknown, { allowsNull }: { allowsNull: boolean }): boolean {
  if (!isObject(parsed) || !(CLARIFICATION_PROPERTY in parsed) || Object.keys(parsed).length > 1) return false;
  return !(allowsNull && parsed[CLARIFICATION_PROPERTY] === null);
}

export function withoutClarification(parsed: unknown): unknown {
  if (!isObject(parsed) || !(CLARIFICATION_PROPERTY in parsed)) return parsed;
  const { [CLARIFICATION_PROPERTY]: _question, ...output } = parsed;
  return output;
}
