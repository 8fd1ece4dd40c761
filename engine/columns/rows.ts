import type { Batch, Column } from "./column.js";
import { take, takeInts } from "./take.js";

// Late materialization: filters and joins pass on row numbers, and a column is gathered only when it
// is read. One that rides through several of them is gathered once, at the end.

/** Row numbers into a column. A selection of a selection is composed on first use. */
export class Selection {
  constructor(
    private picked: Int32Array,
    private parent?: Selection,
  ) {}

  get rows(): Int32Array {
    if (this.parent)
      [this.picked, this.parent] = [takeInts(this.parent.rows, this.picked), undefined];
    return this.picked;
  }
}

/** A column that has not been gathered yet. */
export interface Deferred {
  readonly layout: "deferred";
  readonly source: Column;
  readonly selection: Selection;
  gathered: Column | undefined;
}

/** What an expression is evaluated on. Every batch is one. */
export interface Rows {
  readonly length: number;
  readonly columns: readonly (Column | Deferred)[];
}

/** Some of the rows, and then some further columns. Nothing is copied. */
export function selectRows(source: Rows, rows: Int32Array, extra: readonly Column[] = []): Rows {
  const own = new Selection(rows);
  const composed = new Map<Selection, Selection>();
  const columns = source.columns.map((column): Column | Deferred => {
    if (column.layout !== "deferred") return deferred(column, own);
    if (column.gathered) return deferred(column.gathered, own);
    const selection = composed.get(column.selection) ?? new Selection(rows, column.selection);
    composed.set(column.selection, selection);
    return deferred(column.source, selection);
  });
  return { length: rows.length, columns: extra.length > 0 ? [...columns, ...extra] : columns };
}

function deferred(source: Column, selection: Selection): Deferred {
  return { layout: "deferred", source, selection, gathered: undefined };
}

export function gathered(column: Column | Deferred): Column {
  if (column.layout !== "deferred") return column;
  return (column.gathered ??= take(column.source, column.selection.rows));
}

export function columnAt({ columns }: Rows, position: number): Column {
  return gathered(columns[position]);
}

export function columnsAt(rows: Rows, positions: readonly number[]): Column[] {
  return positions.map((position) => columnAt(rows, position));
}

export function materialize({ length, columns }: Rows): Batch {
  return { length, columns: columns.map(gathered) };
}

/** The column's values and which of them it has, for code that gathers as it converts. Null is all. */
export function sourceOf(column: Column | Deferred): [source: Column, rows: Int32Array | null] {
  if (column.layout !== "deferred") return [column, null];
  return column.gathered ? [column.gathered, null] : [column.source, column.selection.rows];
}
