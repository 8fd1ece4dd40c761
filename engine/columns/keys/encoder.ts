import type { Column } from "../column.js";

/** Numbers the distinct values of one column 0, 1, 2… in order of first appearance, null included. */
export interface KeyEncoder {
  /** How many distinct values it has seen. */
  readonly size: number;
  readonly byteSize: number;
  /**
   * Each row's number. A value not seen before is added if `insert`, and is otherwise -1.
   * The result is `room`, which is as long as the column, or else a buffer that must not be changed.
   */
  encode(column: Column, insert: boolean, room: Int32Array): Int32Array;
}
