import {
  bigAt,
  type BigColumn,
  type Column,
  type ListColumn,
  type PooledColumn,
} from "./column.js";
import { mix } from "./slots.js";
import { compactList } from "./take.js";
import { splitBig } from "./split-big.js";

/** A 64-bit hash of each row, as two words side by side. Equal values hash alike in any layout. */
export function hashRows(column: Column): Int32Array {
  const hashes = hashPresent(column);
  const { valid, length } = column;
  if (valid === null) return hashes;
  for (let row = 0; row < length; row++) if (!valid[row]) hashes.fill(-1, row * 2, row * 2 + 2);
  return hashes;
}

function hashPresent(column: Column): Int32Array {
  switch (column.layout) {
    case "number":
      return hashDoubles(column.values);
    case "boolean":
      return hashDoubles(new Float64Array(column.values));
    case "big":
      return hashBig(column);
    case "pooled":
      return hashStrings(column);
    case "list":
      return hashLists(compactList(column));
    case "struct": {
      const hashes = new Int32Array(column.length * 2);
      for (const field of column.fields.map(hashRows)) {
        for (let at = 0; at < hashes.length; at += 2) absorb(hashes, at, field[at], field[at + 1]);
      }
      return hashes;
    }
  }
}

/** Stirs two words into the hash at `at`, so that each bit of them reaches both its halves. */
function absorb(hashes: Int32Array, at: number, a: number, b: number): void {
  const first = mix(((hashes[at] ^ a) + 0x9e3779b9) | 0);
  const second = mix(((hashes[at + 1] ^ b) + first) | 0);
  hashes[at] = mix((first + second) | 0);
  hashes[at + 1] = second;
}

function hashDoubles(values: Float64Array): Int32Array {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  const hashes = new Int32Array(words.length);
  for (let row = 0; row < values.length; row++) {
    // Zero and NaN each have several bit patterns.
    if (values[row]) absorb(hashes, row * 2, words[row * 2], words[row * 2 + 1]);
    else absorb(hashes, row * 2, 0, values[row] === 0 ? 0 : -1);
  }
  return hashes;
}

function hashBig(column: BigColumn): Int32Array {
  const { near, rest } = splitBig(column);
  const hashes = hashDoubles(near);
  for (let row = 0; row < rest.length; row++) {
    if (rest[row] === 0) continue;
    if (Number.isSafeInteger(rest[row])) absorb(hashes, row * 2, rest[row], rest[row] / 2 ** 32);
    else {
      // Decimals of 32 digits or more can differ in bits that neither double holds.
      for (let left = bigAt(column.values, row); left !== 0n && left !== -1n; left >>= 32n) {
        absorb(hashes, row * 2, Number(BigInt.asIntN(32, left)), 0);
      }
    }
  }
  return hashes;
}

function hashStrings({ codes, pool, valid }: PooledColumn): Int32Array {
  const { bytes, offsets } = pool;
  const hashes = new Int32Array(codes.length * 2);
  for (let row = 0; row < codes.length; row++) {
    if (valid !== null && !valid[row]) continue;
    let a = 0x811c9dc5 | 0;
    let b = 1;
    for (let i = offsets[codes[row]], end = offsets[codes[row] + 1]; i < end; i++) {
      a = Math.imul(a ^ bytes[i], 0x01000193);
      b = Math.imul(b ^ (b >>> 15) ^ a, 0x2c1b3c6d);
    }
    absorb(hashes, row * 2, a, b);
  }
  return hashes;
}

function hashLists({ offsets, items, length }: ListColumn): Int32Array {
  const parts = hashRows(items);
  const hashes = new Int32Array(length * 2);
  for (let row = 0; row < length; row++) {
    absorb(hashes, row * 2, 0, 0);
    for (let at = offsets[row] * 2; at < offsets[row + 1] * 2; at += 2) {
      absorb(hashes, row * 2, parts[at], parts[at + 1]);
    }
  }
  return hashes;
}
