import type { Column } from "../column.js";

/** Numbers the distinct values of one column 0, 1, 2… in order of first appearance, null included. */
export interface KeyEncoder {
  /** How many distinct values it has seen. */
  readonly size: number;
  readonly byteSize: number;
  /** Each row's number. A value not seen before is added if `insert`, and is otherwise -1. */
  encode(column: Column, insert: boolean): Int32Array;
}
