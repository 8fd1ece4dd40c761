import {
  type Column,
  listColumn,
  pooledColumn,
  type PooledColumn,
  type Validity,
} from "../columns/column.js";
import { Pool } from "../columns/pool.js";
import { sequence } from "../columns/validity.js";
import { ExecutionError } from "../errors.js";
import { listType, UTF8 } from "../types/data-type.js";

// Between a string and a list of strings.

/** Lists from what a kernel wrote: in each row, a length of four bytes and that much text, in turn. */
export function unpackLists(
  { pool: { bytes, offsets: rows }, length }: PooledColumn,
  valid: Validity,
): Column {
  const offsets = new Int32Array(length + 1);
  const texts = new Uint8Array(bytes.length);
  const ends = new Int32Array((bytes.length >> 2) + 1);
  const count = unpack(bytes, rows, offsets, texts, ends);
  const pool = Pool.ofBytes(texts.slice(0, ends[count]), ends.slice(0, count + 1));
  return listColumn(listType(UTF8), offsets, pooledColumn(UTF8, sequence(count), pool), valid);
}

function unpack(
  bytes: Uint8Array,
  rows: Int32Array,
  offsets: Int32Array,
  texts: Uint8Array,
  ends: Int32Array,
): number {
  const [from, to] = [bytes, texts].map(
    (each) => new DataView(each.buffer, each.byteOffset, each.length),
  );
  let count = 0;
  for (let row = 1, at = 0, size = 0; row < offsets.length; row++) {
    while (at < rows[row]) {
      const length = from.getInt32(at, true);
      at += 4;
      let done = 0;
      // What runs over is overwritten by the next item.
      for (; done < length && at + done + 4 <= bytes.length; done += 4)
        to.setInt32(size + done, from.getInt32(at + done, true), true);
      for (; done < length; done++) texts[size + done] = bytes[at + done];
      at += length;
      ends[++count] = size += length;
    }
    offsets[row] = count;
  }
  return count;
}

/** For each list of `values`, which has no nulls, its strings with `delimiter` between them. */
export function joinLists(
  owner: string,
  values: PooledColumn,
  offsets: Int32Array,
  delimiter: Uint8Array,
  valid: Validity,
): Column {
  const { bytes, offsets: entries } = values.pool;
  const ends = new Int32Array(offsets.length);
  const size = measureJoined(values.codes, entries, offsets, delimiter.length, ends);
  if (size >= 2 ** 31) {
    throw new ExecutionError(
      `The results of ${owner} cannot exceed 2 GiB in all. Filter the rows first, or use distinct.`,
    );
  }
  const joined = new Uint8Array(size);
  copyJoined(values.codes, entries, bytes, offsets, delimiter, joined);
  return pooledColumn(UTF8, sequence(ends.length - 1), Pool.ofBytes(joined, ends), valid);
}

function measureJoined(
  codes: Int32Array,
  entries: Int32Array,
  offsets: Int32Array,
  gap: number,
  ends: Int32Array,
): number {
  let size = 0;
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let i = offsets[row]; i < offsets[row + 1]; i++) {
      size += entries[codes[i] + 1] - entries[codes[i]] + (i > offsets[row] ? gap : 0);
    }
    ends[row + 1] = size;
  }
  return size;
}

function copyJoined(
  codes: Int32Array,
  entries: Int32Array,
  bytes: Uint8Array,
  offsets: Int32Array,
  delimiter: Uint8Array,
  joined: Uint8Array,
): void {
  for (let row = 0, at = 0; row + 1 < offsets.length; row++) {
    for (let i = offsets[row]; i < offsets[row + 1]; i++) {
      if (i > offsets[row]) for (let k = 0; k < delimiter.length; k++) joined[at++] = delimiter[k];
      for (let k = entries[codes[i]], end = entries[codes[i] + 1]; k < end; k++)
        joined[at++] = bytes[k];
    }
  }
}
