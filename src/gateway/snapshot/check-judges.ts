import type { Problem } from "../../platform/config/problem.js";
import { judgePayload } from "../policy/judges.js";
import type { Policy } from "../policy/policy.js";
import { isActive, type Library } from "../prompts/library.js";
import { objectOf, stringsOf } from "../prompts/schema-shapes.js";
import type { Task } from "../prompts/template.js";

/** A task that cannot be a judge is refused at load, because a block rule that named it would refuse every call. */
export function checkJudges({ config, problemAt }: Policy, library: Library): Problem[] {
  return config.rules.flatMap(({ judge, enabled }, index) => {
    const fault = enabled && judge && judgeFault(judge, library);
    return fault ? problemAt(["rules", index, "judge"], "policy", fault.message, fault.remedy) : [];
  });
}

function judgeFault(key: string, library: Library): { message: string; remedy: string } | undefined {
  const task = library.byKey.get(key);
  if (!task || !isActive(task)) {
    return { message: `There is no active task "${key}" to be the judge.`, remedy: "Publish it, or correct the key." };
  }
  if (!takesText(task)) {
    const remedy = "Give it the placeholder {{TEXT}}, and require no other but SIDE.";
    return { message: `The judge ${key} does not take the text to be judged.`, remedy };
  }
  if (!givesVerdict(task)) {
    const remedy = 'Give it an output_schema that requires "verdict", with the enum [pass, fail], and "reason".';
    return { message: `The judge ${key} does not answer with a verdict.`, remedy };
  }
  return undefined;
}

function takesText({ wordings }: Task): boolean {
  const given = judgePayload("", "input");
  return wordings.every(
    ({ inputs }) => "TEXT" in objectOf(inputs.schema.properties) && inputs.required.every((name) => name in given),
  );
}

function givesVerdict({ frontMatter: { output_schema: schema } }: Task): boolean {
  const verdicts = stringsOf(objectOf(objectOf(schema?.properties).verdict).enum);
  const required = stringsOf(schema?.required);
  return verdicts.toSorted().join() === "fail,pass" && required.includes("verdict") && required.includes("reason");
}
