import { grow } from "./grow.js";

let spare: Int32Array = new Int32Array(0);

/** Room for a loop to list the few rows that it leaves for later. The next call overwrites it. */
export function rowList(length: number): Int32Array {
  return length > 2 ** 20 ? new Int32Array(length) : (spare = grow(spare, length));
}
