import { GatewayError } from "../../platform/errors.js";
import { sha256 } from "../../platform/sha256.js";
import type { TaskConfig } from "./front-matter.js";
import type { Task, Variant } from "./template.js";

export function defaultConfigName({ frontMatter: { configs, default_config } }: Task): string | undefined {
  return default_config ?? Object.keys(configs).find((name) => configs[name]?.status === "active");
}

export function chooseConfig(task: Task, asked: string | undefined, mayUseDrafts: boolean) {
  const { configs } = task.frontMatter;
  const name = asked ?? defaultConfigName(task);
  if (name === undefined) return undefined;
  const config: TaskConfig | undefined = Object.hasOwn(configs, name) ? configs[name] : undefined;
  if (!config) throw unknown(task, "config", Object.keys(configs));
  if (config.status === "active" || (config.status === "draft" && mayUseDrafts)) return { name, ...config };
  const message = `The config "${name}" of ${task.key} has status ${config.status}. Leave config out, or name an active one.`;
  throw new GatewayError("PROMPT_NOT_ACTIVE", message, { status: config.status });
}

/** By name, else by a stable hash of the subject, else at random. */
export function chooseVariant(task: Task, name: string | undefined, subject: string | undefined): Variant {
  const { variants } = task;
  if (name !== undefined) {
    const named = variants.find((variant) => variant.name === name);
    if (named) return named;
    throw unknown(
      task,
      "variant",
      variants.map((variant) => variant.name),
    );
  }
  if (variants.length === 1) return variants[0];
  const fraction =
    subject === undefined
      ? Math.random()
      : Number.parseInt(sha256(`${task.key}\n${subject}`).slice(0, 8), 16) / 2 ** 32;
  // The default takes what is left, so raising a variant's weight keeps the subjects that it has.
  let point = fraction * 100;
  for (const variant of variants.slice(1)) {
    point -= variant.weight;
    if (point < 0) return variant;
  }
  return variants[0];
}

function unknown(task: Task, kind: "config" | "variant", known: string[]): GatewayError {
  const remedy = known.length > 0 ? `Use one of: ${known.join(", ")}.` : `It has none, so leave ${kind} out.`;
  return new GatewayError("INVALID_REQUEST", `${task.key} has no such ${kind}. ${remedy}`, { [`${kind}s`]: known });
}
