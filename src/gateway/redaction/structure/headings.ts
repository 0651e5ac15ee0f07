import { FieldTree } from "./field-tree.js";

const LABEL_KEY = /^(?:label|field|field_?name|key|name|question|title|type|kind|system)$/i;
const VALUE_KEY = /^(?:value|answer|text)$/i;
const MOST_COLUMNS = 200;

/** In `{"label": "Date of birth", "value": …}` it is the label, and not the key, that names the value. */
export class LabelledValue {
  private labelled: FieldTree | undefined;
  private key = "";

  constructor(private readonly record: FieldTree) {}

  placeOf(key: string): FieldTree {
    this.key = key;
    return this.labelled && VALUE_KEY.test(key) ? this.labelled : this.record.child(key);
  }

  /** Takes the string that the last key holds. */
  note(text: string): void {
    if (text.length > 64 || !LABEL_KEY.test(this.key)) return;
    const place = this.record.child(text);
    if (isPersonal(place)) this.labelled = place;
  }
}

/** In a list of lists, as a spreadsheet exports it, the first row names the cells of the others. */
export class Columns {
  private readonly places: FieldTree[] = [];
  private rows = 0;
  private column = 0;

  beginRow(): void {
    this.rows++;
    this.column = 0;
  }

  nextCell(): void {
    this.column++;
  }

  /** Takes a cell's text, and gives its place if its heading says that it is personal. */
  placeOf(text: string): FieldTree | undefined {
    if (this.rows > 1) return this.places[this.column];
    const heading = this.column < MOST_COLUMNS ? new FieldTree(text) : undefined;
    if (heading && isPersonal(heading)) this.places[this.column] = heading;
    return undefined;
  }
}

/** A heading is only a guess, so it may hide more but never less. */
function isPersonal({ meaning }: FieldTree): boolean {
  return meaning !== undefined && meaning.kind !== "term" && meaning.kind !== "figure";
}
