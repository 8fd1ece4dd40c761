import type { PooledColumn } from "../../columns/column.js";
import { checkedSize, Pool } from "../../columns/pool.js";
import { sequence } from "../../columns/validity.js";
import { FORMULA } from "./spelling.js";

export type Strings = Pick<PooledColumn, "codes" | "pool" | "valid">;

/** What holds for a pool's first `size` entries. Batches share pools, so it is found once. */
interface PoolFacts {
  size: number;
  longest: number;
  hasFormula: boolean;
}

const known = new WeakMap<Pool, PoolFacts>();

/** 1 for the bytes that can start a formula: its signs, and the first of any kind of space. */
const MAY_START_FORMULA = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte <= 32 || "=@+-\xc2\xe1\xe2\xe3\xef".includes(String.fromCharCode(byte))),
);

function factsOf(pool: Pool): PoolFacts {
  const facts = known.get(pool) ?? { size: 0, longest: 0, hasFormula: false };
  const { bytes, offsets, size } = pool;
  facts.longest = Math.max(facts.longest, longestOf(offsets.subarray(facts.size, size + 1)));
  for (let code = facts.size; code < size && !facts.hasFormula; code++)
    if (MAY_START_FORMULA[bytes[offsets[code]] | 0])
      facts.hasFormula = FORMULA.test(pool.text(code));
  facts.size = size;
  known.set(pool, facts);
  return facts;
}

/** The first of a column's strings that a spreadsheet would run. */
export function firstFormula({ codes, pool, valid }: Strings): string | undefined {
  if (!factsOf(pool).hasFormula) return undefined;
  const row = codes.findIndex((code, at) => valid?.[at] !== 0 && FORMULA.test(pool.text(code)));
  return row < 0 ? undefined : pool.text(codes[row]);
}

/** A bound on the bytes of a column's strings, which is exact if it is over `enough`. */
export function mostBytes(strings: Strings, enough: number): number {
  const bound = factsOf(strings.pool).longest * strings.codes.length;
  return bound <= enough ? bound : totalBytes(strings);
}

function totalBytes({ codes, pool: { offsets }, valid }: Strings): number {
  let total = 0;
  for (let row = 0; row < codes.length; row++)
    if (valid === null || valid[row]) total += offsets[codes[row] + 1] - offsets[codes[row]];
  return total;
}

export function longestOf(offsets: Int32Array): number {
  let longest = 0;
  for (let k = 1; k < offsets.length; k++) longest = Math.max(longest, offsets[k] - offsets[k - 1]);
  return longest;
}

/** The codes in use lie within these. */
export function codeRange({ codes, pool, valid }: Strings): { least: number; greatest: number } {
  if (pool.size <= codes.length) return { least: 0, greatest: pool.size - 1 };
  let [least, greatest] = [pool.size, -1];
  for (let row = 0; row < codes.length; row++) {
    if (valid !== null && !valid[row]) continue;
    least = Math.min(least, codes[row]);
    greatest = Math.max(greatest, codes[row]);
  }
  return { least: Math.min(least, greatest + 1), greatest };
}

/** The same strings in a pool of their own, an entry a row. */
export function gathered(strings: Strings): Strings {
  const { codes, pool, valid } = strings;
  const { bytes, offsets } = pool;
  const own = new Uint8Array(checkedSize(totalBytes(strings)));
  const ends = new Int32Array(codes.length + 1);
  const [from, to] = [bytes, own].map(
    (each) => new DataView(each.buffer, each.byteOffset, each.length),
  );
  for (let row = 0, size = 0; row < codes.length; ends[++row] = size) {
    if (valid !== null && !valid[row]) continue;
    const end = offsets[codes[row] + 1];
    let at = offsets[codes[row]];
    for (; at + 4 <= end; at += 4, size += 4) to.setInt32(size, from.getInt32(at, true), true);
    while (at < end) own[size++] = bytes[at++];
  }
  return { codes: sequence(codes.length), pool: Pool.ofBytes(own, ends), valid };
}
