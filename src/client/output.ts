import { createSchemaCompiler, describeFaults, type Validator } from "../gateway/prompts/json-schema.js";
import { parseJsonAnswer } from "../platform/find-json.js";
import { TiergateError } from "./error.js";

/** For generated code. Checks an output, or its JSON text, with the validator that the gateway itself uses. */
export function outputParser<Output>(schema: Record<string, unknown>): (outputOrText: unknown) => Output {
  let validate: Validator | undefined;
  return (given) => {
    validate ??= createSchemaCompiler()(schema);
    const output = typeof given === "string" ? (parseJsonAnswer(given) ?? given) : given;
    const faults = validate(output);
    if (faults.length === 0) return output as Output;
    throw new TiergateError({
      code: "OUTPUT_INVALID",
      message: `The output breaks its schema: ${describeFaults(faults)}.`,
      details: { faults },
    });
  };
}
