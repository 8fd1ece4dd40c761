import { ExecutionError } from "../errors.js";

// Past these, a file is far more likely to be broken than large.

/** One CSV row or JSON record, and so also one field. */
export const MAX_RECORD_BYTES = 64 * 2 ** 20;
const MAX_COLUMNS = 20_000;
const MAX_NESTING = 100;
/** One Parquet page, Arrow buffer or Avro block, after decompression. */
export const MAX_BLOCK_BYTES = 2 ** 30;

/** Says what is past a limit, as in `has more than 20,000 columns`; the catcher names the file. */
export class LimitError extends ExecutionError {}

export function checkColumnCount(count: number): void {
  if (count <= MAX_COLUMNS) return;
  throw new LimitError(`has more than ${MAX_COLUMNS.toLocaleString("en-US")} columns`);
}

export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw new LimitError(`is nested more than ${MAX_NESTING} levels deep`);
}

export function checkBlockSize(bytes: number): void {
  if (bytes > MAX_BLOCK_BYTES) throw new LimitError("has a block of more than 1 GiB");
}
