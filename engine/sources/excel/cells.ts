import { LimitError } from "../limits.js";
import type { Area } from "./options.js";

/** What a cell holds. The last four are counts of days. */
export enum Kind {
  empty,
  text,
  error,
  boolean,
  number,
  date,
  timestamp,
  time,
  duration,
}

/** One column's cells. The value of text, or of an error, is its place in the grid's strings. */
export interface Cells {
  kinds: Uint8Array;
  values: Float64Array;
}

const MOST_CELLS = 2 ** 28;

/** The rows of a sheet that have something in them, at nine bytes a cell. */
export class Grid {
  /** Each row's number in the sheet, from 0, ascending. */
  readonly rows: number[] = [];
  /** By their numbers in the sheet, with holes. One may end before the last row. */
  readonly columns: (Cells | undefined)[] = [];
  readonly merges: Area[] = [];
  /** The first formula that has no stored value, if there is one. */
  uncalculated: string | undefined;
  private room = 0;

  constructor(readonly strings: string[]) {}

  /** Rows must come in order. */
  add(row: number, column: number, kind: Kind, value: number): void {
    const last = this.rows.at(-1) ?? -1;
    if (row < last) throw new RangeError("its rows are out of order");
    if (row > last) this.rows.push(row);
    this.set(this.rows.length - 1, column, kind, value);
  }

  /** `index` is a position among `rows`. */
  set(index: number, column: number, kind: Kind, value: number): void {
    let cells = this.columns[column];
    if (!cells || index >= cells.kinds.length) cells = this.grow(column, index);
    cells.kinds[index] = kind;
    cells.values[index] = value;
  }

  kindAt(index: number, column: number): Kind {
    return this.columns[column]?.kinds[index] ?? Kind.empty;
  }

  /** The position of the first row whose number is at least `row`. */
  indexOf(row: number): number {
    let [low, high] = [0, this.rows.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.rows[middle] < row) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private grow(column: number, index: number): Cells {
    const old = this.columns[column];
    const length = Math.ceil(index * 1.5) + 16;
    this.room += length - (old?.kinds.length ?? 0);
    if (this.room > MOST_CELLS * 1.5) throw new LimitError("spans more than 268 million cells");
    const cells = { kinds: new Uint8Array(length), values: new Float64Array(length) };
    if (old) cells.kinds.set(old.kinds);
    if (old) cells.values.set(old.values);
    return (this.columns[column] = cells);
  }
}
