/** What may be said of a directory in a log. */
export interface DirectorySummary {
  readonly file: string;
  /** People with the same name count once. */
  readonly people: number;
  readonly columns: readonly string[];
}

export function describeDirectory({ file, people, columns }: DirectorySummary): string {
  const count = people === 1 ? "1 person" : `${people.toLocaleString("en")} people`;
  return `Read ${count} from ${file}${people > 0 ? ` (columns: ${columns.join("; ")})` : ""}.`;
}
