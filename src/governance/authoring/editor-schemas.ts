import { z } from "zod";
import {
  situationFrontMatterSchema,
  systemFrontMatterSchema,
  welfareFrontMatterSchema,
} from "../../gateway/prompts/front-matter.js";
import { gatewayConfigSchema } from "../../platform/config/gateway-config.js";
import { modelsConfigSchema } from "../../platform/config/models-config.js";
import { policyConfigSchema } from "../../platform/config/policy-config.js";
import { promptTestSchema } from "../evals/test-file.js";

const DEFINITIONS = {
  system: ["The front matter of a System template", systemFrontMatterSchema],
  situation: ["The front matter of a situation template", situationFrontMatterSchema],
  welfare: ["The front matter of a welfare snippet", welfareFrontMatterSchema],
  gateway: ["config/gateway.yaml", gatewayConfigSchema],
  models: ["config/models.yaml", modelsConfigSchema],
  policy: ["config/policy.yaml", policyConfigSchema],
  "prompt-test": ["A prompt test", promptTestSchema],
} as const;

/** The text of each file under schemas/, in draft 7, which is the newest that editors support in full. */
export function editorSchemas(): Map<string, string> {
  return new Map(
    Object.entries(DEFINITIONS).map(([name, [title, definition]]) => {
      const { $schema, ...schema } = z.toJSONSchema(definition, { io: "input", target: "draft-7" });
      return [`${name}.schema.json`, `${JSON.stringify({ $schema, title, ...schema }, null, 2)}\n`];
    }),
  );
}
