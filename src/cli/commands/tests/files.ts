import { join } from "node:path";
import { type Document, parseDocument } from "yaml";
import { z } from "zod";
import { readFolder, type SourceFiles } from "../../../gateway/snapshot/read-folder.js";
import { findBrokenReferences } from "../../../governance/evals/references.js";
import { type PromptTest, parseTest, testNameOf } from "../../../governance/evals/test-file.js";
import { collectProblems, LoadError } from "../../../platform/config/problem.js";
import { writeWholeFile } from "../../../platform/config/write-file.js";
import { keepIntegersExact, parseYamlFile } from "../../../platform/config/yaml-file.js";
import { compileFolder, loadEnvironment } from "../../folder.js";

export interface TestSource {
  file: string;
  text: string;
}

export function readFiles(dir: string): SourceFiles {
  loadEnvironment(dir);
  return readFolder(dir);
}

/** By its name, or by its path as a shell completes it. */
export function findSource(files: SourceFiles, name: string): TestSource {
  const [file, text] = [...files].find(([path]) => testNameOf(path) && [path, testNameOf(path)].includes(name)) ?? [];
  if (file === undefined || text === undefined)
    throw new Error(`There is no test "${name}". \`tiergate tests list\` shows them.`);
  return { file, text };
}

/** Gives the test as edited, with its comments and order kept, or throws if the edit would break it. */
export async function editTest(dir: string, { file, text }: TestSource, edit: (document: Document) => void) {
  parseYamlFile(file, text, z.looseObject({}));
  const document = parseDocument(text);
  keepIntegersExact(document);
  edit(document);
  const edited = document.toString({ lineWidth: 0, flowCollectionPadding: /[[{] \S/.test(text) });
  const { library } = await compileFolder(dir);
  const faultsOf = (test: PromptTest | undefined) => (test ? findBrokenReferences(test, library) : []);
  // Problems that the test already had do not block an edit.
  const earlier = faultsOf(collectProblems([], () => parseTest(file, text))).map(({ message }) => message);
  try {
    const test = parseTest(file, edited);
    const added = faultsOf(test).filter(({ message }) => !earlier.includes(message));
    if (added.length > 0) throw new LoadError(added);
    return { test, save: () => writeWholeFile(join(dir, file), edited) };
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    const causes = error.problems.map(({ message, remedy }) => `${message} ${remedy}`);
    throw new Error([...causes, `${file} was not written.`].join("\n"));
  }
}

export function toJson({ problemAt: _problemAt, ...test }: PromptTest) {
  return test;
}
