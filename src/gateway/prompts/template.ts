import type { JsonObject } from "../../platform/json.js";
import type { Message } from "../redaction/draft-prompt.js";
import type { CommonFrontMatter, SituationFrontMatter, WelfareFrontMatter } from "./front-matter.js";
import type { Inputs } from "./inputs.js";
import type { Node } from "./language/nodes.js";
import type { OutputContract } from "./output-contract.js";
import type { TemplateFile } from "./template-file.js";

export interface NamedMessage {
  name: string;
  role: "system" | "user" | "assistant";
  nodes: readonly Node[];
}

/** Parsed text, ready to fill. */
export interface Wording {
  messages: readonly NamedMessage[];
  body: readonly Node[];
  inputs: Inputs;
  usesMemory: boolean;
  /** The path and text of each file that it is made from: the template, then what that includes. */
  sources: ReadonlyMap<string, string>;
  /** The sources as `sha256sum` would list them. */
  manifest: string;
}

interface Template<FrontMatter> {
  id: string;
  /** `MAJOR.MINOR` */
  version: string;
  major: number;
  minor: number;
  file: string;
  frontMatter: FrontMatter;
  problemAt: TemplateFile<FrontMatter>["problemAt"];
  /** Every wording that it can send: one for each variant, or for each domain that has partials of its own. */
  wordings: readonly Wording[];
}

export interface SystemTemplate extends Template<CommonFrontMatter> {
  tier: "system";
  wording: Wording;
}

export interface WelfareTemplate extends Template<WelfareFrontMatter> {
  tier: "welfare";
  wordingFor(domain: string): Wording;
}

export interface Variant {
  name: string;
  weight: number;
  metadata?: JsonObject;
  wording: Wording;
}

export interface Task extends Template<SituationFrontMatter> {
  tier: "situation";
  domain: string;
  /** `roster.auto_rebalance` */
  name: string;
  /** `roster.auto_rebalance.v1` */
  key: string;
  /** `roster.auto_rebalance.v1.0` */
  pinnedKey: string;
  /** The body itself comes first. */
  variants: readonly [Variant, ...Variant[]];
  examples: readonly Message[];
  output?: OutputContract;
}

export type AnyTemplate = SystemTemplate | WelfareTemplate | Task;

export function identify<FrontMatter extends CommonFrontMatter>({ file, value, problemAt }: TemplateFile<FrontMatter>) {
  const [major = 0, minor = 0] = value.version.split(".").map(Number);
  return { id: value.id, version: `${major}.${minor}`, major, minor, file, frontMatter: value, problemAt };
}

export function newestFirst(a: Pick<AnyTemplate, "major" | "minor">, b: Pick<AnyTemplate, "major" | "minor">): number {
  return b.major - a.major || b.minor - a.minor;
}
