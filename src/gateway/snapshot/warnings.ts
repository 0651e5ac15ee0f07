import { GATEWAY_FILE, type KeyConfig } from "../../platform/config/gateway-config.js";
import { lineAt, type Problem } from "../../platform/config/problem.js";
import { differingSettings } from "../auth/keyring.js";
import type { Task } from "../prompts/template.js";
import type { Matrix } from "../providers/matrix.js";

const HIGHEST_USUAL_TEMPERATURE = 1;
const HIGHEST_USUAL_MAX_TOKENS = 32_000;

export function findWarnings(task: Task, matrix: Matrix): Problem[] {
  const { model_hints, configs } = task.frontMatter;
  return [
    ...samplingWarnings(task, ["model_hints"], model_hints),
    ...model_hints.recommended_models.flatMap((model) =>
      modelWarnings(task, ["model_hints", "recommended_models"], model, matrix),
    ),
    ...Object.entries(configs).flatMap(([name, { parameters, model }]) => [
      ...samplingWarnings(task, ["configs", name, "parameters"], parameters),
      ...(model ? modelWarnings(task, ["configs", name, "model"], model, matrix) : []),
    ]),
  ];
}

/** Keys of one caller that disagree. Each is honoured as it is written, which may be more than was meant. */
export function findKeyWarnings(keys: readonly KeyConfig[], text: string): Problem[] {
  return keys.flatMap((key) => {
    const differing = differingSettings(keys.find(({ name }) => name === key.name) ?? key, key);
    if (differing.length === 0) return [];
    return {
      file: GATEWAY_FILE,
      line: lineAt(text, text.toLowerCase().indexOf(key.sha256)),
      rule: "caller",
      message: `This key of "${key.name}" differs from its first in ${differing.join(" and ")}.`,
      remedy: "Give all the keys of a caller the same settings, or give this one a name of its own.",
    };
  });
}

function samplingWarnings(task: Task, path: string[], { temperature = 0, max_tokens = 0 }): Problem[] {
  const warnings: Problem[] = [];
  if (temperature > HIGHEST_USUAL_TEMPERATURE) {
    const message = `A temperature of ${temperature} makes answers erratic.`;
    warnings.push(task.problemAt([...path, "temperature"], "sampling", message, "Use 1 or less."));
  }
  if (max_tokens > HIGHEST_USUAL_MAX_TOKENS) {
    const message = `A max_tokens of ${max_tokens} is more than many models allow.`;
    warnings.push(task.problemAt([...path, "max_tokens"], "sampling", message, "Use 32000 or less."));
  }
  return warnings;
}

function modelWarnings(task: Task, path: string[], name: string, matrix: Matrix): Problem[] {
  const model = matrix.findModel(name);
  if (model && (!model.usable || matrix.chain(task.pinnedKey, [name])[0]?.model === model.model)) return [];
  const place = model ? `the route of ${task.key}` : "the model matrix";
  const message = `The model "${name}" is not in ${place}, so it will not be used.`;
  return [task.problemAt(path, model ? "unrouted-model" : "unknown-model", message, "Add it in config/models.yaml.")];
}
