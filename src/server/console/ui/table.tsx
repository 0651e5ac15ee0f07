import type { Child } from "hono/jsx";

export interface Column<Row> {
  label: string;
  cell(row: Row): Child;
  isNumber?: boolean;
}

interface TableProps<Row> {
  caption: string;
  rows: readonly Row[];
  /** The first column is the row's heading. */
  columns: readonly Column<Row>[];
}

/** In a narrow space each row becomes a block, and `data-label` stands in for the column's heading. */
export function Table<Row>({ caption, rows, columns }: TableProps<Row>) {
  const alignment = ({ isNumber }: Column<Row>) => (isNumber ? "number" : undefined);
  return (
    <div class={columns.length > 3 ? "table folding" : "table"}>
      <table>
        <caption class="unseen">{caption}</caption>
        <thead>
          <tr>
            {columns.map((column) => (
              <th scope="col" class={alignment(column)}>
                {column.label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {columns.map((column, index) =>
                index === 0 ? (
                  <th scope="row">{column.cell(row)}</th>
                ) : (
                  <td class={alignment(column)} data-label={column.label}>
                    {column.cell(row)}
                  </td>
                ),
              )}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
