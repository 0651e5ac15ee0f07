import { LoadError } from "../../../platform/config/problem.js";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  /** The first cell that has a space before it, in a file whose cells otherwise have none. */
  readonly spaced?: number;
}

/** Rows as a file holds them, before anything is known of their meaning. Empty rows are left out. */
export interface Sheet {
  /** Its position in a workbook that has several. */
  readonly number?: number;
  /** Given when the format says which they are, as JSON's keys do. */
  readonly headings?: readonly string[];
  readonly rows: Row[];
}

/** Each text is fixed, so that no message can quote the file. */
const FAULTS = {
  header: ["No column or key holds people's names.", 'Call one "name", or two "first_name" and "last_name".'],
  headless: ["A name stands here with no header above it.", 'Add a header row, with "Name" over the names.'],
  unclear: ["This row could be a header or a person.", "Give each table a file of its own, with one header."],
  stray: ["A name stands outside the name columns.", 'Move it, or give its table a header with "Name" in it.'],
  wide: [
    "The cells of this row do not line up with its header.",
    "Put quotation marks around a value that holds the separator.",
  ],
  quote: ["A quotation mark opens here, and its cell does not close it.", "Close it, or save the file again as CSV."],
  damaged: ["A name here has lost letters, or is a formula with no result.", "Correct it, and save as UTF-8 or .xlsx."],
  rounded: ["A spreadsheet has rounded a number here, as in 4.3E+08.", "Export it again with that column as text."],
  crowded: ["A cell here holds too much to be a name or a number.", "Give each person a row."],
  json: ["This is not a JSON list of people.", 'Write [{"name": "…"}, …], and check it with a JSON validator.'],
  repeated: ["A key is repeated in one object, so one of its values would be lost.", "Rename or merge them."],
  workbook: ["This is not a whole .xlsx workbook, or it has a password.", "Save it again as .xlsx, without one."],
  size: [
    "The file is over 500,000 rows, 1,000 columns, 5,000,000 cells or 64 MB unpacked.",
    "Export only the people's details.",
  ],
} as const;

export class Unreadable extends Error {
  constructor(
    readonly fault: keyof typeof FAULTS,
    readonly line = 1,
    public sheet?: number,
  ) {
    super(FAULTS[fault][0]);
  }

  in(file: string): LoadError {
    const message = this.sheet ? `Sheet ${this.sheet}: ${this.message}` : this.message;
    return new LoadError([{ file, line: this.line, rule: "directory", message, remedy: FAULTS[this.fault][1] }]);
  }
}

/** Gives a function that counts what a file holds as it is read, and throws at the first limit. */
export function sizeLimit(): (rows: number, cells: number, bytes?: number) => void {
  const left = { rows: 500_000, cells: 5_000_000, bytes: 64 * 1024 * 1024 };
  return (rows, cells, bytes = 0) => {
    left.rows -= rows;
    left.cells -= cells;
    left.bytes -= bytes;
    if (left.rows < 0 || left.cells < 0 || left.bytes < 0) throw new Unreadable("size");
  };
}
