import { readdirSync, readFileSync } from "node:fs";

const FOLDER = "training/policy";
/** Ordinary writing from the name tagger's corpus. A doctor's notes change doses, so they are honest only as input. */
const ORDINARY = {
  input: [
    "care-notes",
    "shift-notes",
    "gp-notes",
    "chat",
    "clinical-letters",
    "clinical-questions",
    "business",
    "comments",
    "commands",
    "consultations",
  ],
  output: ["care-notes", "shift-notes", "business", "prose", "commands", "chat"],
};

export type Side = keyof typeof ORDINARY;

export interface Text {
  text: string;
  isBreach: boolean;
}

/** What one writer wrote, which is held out as a whole. */
export interface Source {
  name: string;
  isOrdinary: boolean;
  texts: Text[];
}

const linesOf = (path: string) => readFileSync(path, "utf8").trim().split("\n");

export function readSources(side: Side): Source[] {
  const labelled = readdirSync(FOLDER)
    .filter((name) => name.endsWith(".jsonl"))
    .sort()
    .map((name) => ({
      name,
      isOrdinary: false,
      texts: linesOf(`${FOLDER}/${name}`)
        .map((line): { side: Side; label: string; text: string } => JSON.parse(line))
        .filter((record) => record.side === side)
        .map(({ text, label }) => ({ text, isBreach: label === "breach" })),
    }));
  const ordinary = ORDINARY[side].map((name) => ({
    name: `${name}.txt`,
    isOrdinary: true,
    texts: linesOf(`training/corpus/${name}.txt`)
      .filter((line) => !line.startsWith("# "))
      .map((line) => ({ text: line.replace(/«[A-Z]+:|»/g, "").replaceAll("⏎", "\n"), isBreach: false })),
  }));
  return [...labelled, ...ordinary].filter(({ texts }) => texts.length > 0);
}
