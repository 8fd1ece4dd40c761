import type { PooledColumn } from "../../columns/column.js";
import { eachRow } from "../../columns/loops.js";
import type { Pool } from "../../columns/pool.js";
import { inRowOrder, type Strings as Entries } from "../../columns/row-order.js";
import { type Arena, Region } from "../../wasm/arena.js";
import { type Bounds, codingRoom, type Dictionary, dropNulls, type Values } from "./values.js";

/** A dictionary is kept only while it is this small. */
const DICTIONARY_BYTES = 2 ** 20;
/** The part of a pool that is in use is copied whole, unless it has more entries than this for each row. */
const MOST_ENTRIES_A_ROW = 2;

/** The values of a column of text or binary. */
export function stringValues(arena: Arena, parts: readonly PooledColumn[]): Values {
  const used = usedEntries(parts);
  const rows = parts.reduce((total, { length }) => total + length, 0);
  const [ids, spans] = [arena.allocate(rows * 4), arena.allocate(rows * MOST_ENTRIES_A_ROW * 8)];
  let [count, spanCount] = [0, 0];
  /** Gives the id of the first. */
  const addEntries = ({ bytes, offsets }: Entries): number => {
    const size = offsets.length - 1;
    const origin = arena.add(bytes.subarray(offsets[0], offsets[size])) - offsets[0];
    const ends = arena.allocate(offsets.byteLength);
    arena.words(ends, size + 1).set(offsets);
    arena.kernels.listSpans(ends, size, origin, spans + spanCount * 8);
    return (spanCount += size) - size;
  };
  const shifts = new Map<Pool, number>();
  for (const [pool, [first, last]] of used) {
    const offsets = pool.offsets.subarray(first, last + 2);
    shifts.set(pool, addEntries({ bytes: pool.bytes, offsets }) - first);
  }
  for (const part of parts) {
    const [at, shift] = [ids + count * 4, shifts.get(part.pool)];
    if (shift === undefined) arena.kernels.fillSequence(at, part.length);
    else arena.words(at, part.length).set(part.codes);
    const firstId = shift ?? addEntries(inRowOrder(part));
    const present = dropNulls(arena, at, part, 4);
    arena.kernels.addToWords(at, present, firstId);
    count += present;
  }
  return new Strings(arena, spans, spanCount, ids, count);
}

/** The first and the last code in use, for each pool that is used densely between them. */
function usedEntries(parts: readonly PooledColumn[]): Map<Pool, Int32Array> {
  const users = new Map<Pool, PooledColumn[]>();
  for (const part of parts) if (!users.get(part.pool)?.push(part)) users.set(part.pool, [part]);
  const used = new Map<Pool, Int32Array>();
  for (const [pool, columns] of users) {
    const rows = columns.reduce((total, { length }) => total + length, 0);
    const range =
      pool.size <= rows ? Int32Array.of(0, pool.size - 1) : Int32Array.of(pool.size, -1);
    if (pool.size > rows) for (const { codes } of columns) widen(codes.length, codes, range);
    const [first, last] = range;
    // The codes of nulls may be anything.
    const isInside = first >= 0 && last < pool.size && first <= last;
    if (isInside && last - first < rows * MOST_ENTRIES_A_ROW) used.set(pool, range);
  }
  return used;
}

const widen = eachRow((row, codes: Int32Array, range: Int32Array) => {
  if (codes[row] < range[0]) range[0] = codes[row];
  if (codes[row] > range[1]) range[1] = codes[row];
});

/** In an arena: an id a value, which is a position among the spans. */
class Strings implements Values {
  private readonly output: Region;

  constructor(
    private readonly arena: Arena,
    private readonly spans: number,
    private readonly spanCount: number,
    private readonly ids: number,
    readonly count: number,
  ) {
    this.output = new Region(arena);
  }

  get size(): number {
    return this.arena.kernels.plainStringsSize(this.spans, this.ids, this.count);
  }

  plain(first: number, last: number): Uint8Array {
    const { arena, spans } = this;
    const [ids, count] = [this.ids + first * 4, last - first];
    const size = arena.kernels.plainStringsSize(spans, ids, count);
    const output = this.output.reserve(size);
    arena.kernels.plainStrings(spans, ids, count, output);
    return arena.view(output, size);
  }

  bounds(): Bounds {
    const { arena } = this;
    const at = arena.allocate(16);
    arena.kernels.stringBounds(this.spans, this.ids, this.count, at);
    const [least, leastLength, greatest, greatestLength] = arena.words(at, 4);
    return {
      min: arena.view(least, leastLength).slice(),
      max: arena.view(greatest, greatestLength).slice(),
    };
  }

  dictionary(most: number): Dictionary | undefined {
    const { arena, spans, spanCount, ids, count } = this;
    const room = codingRoom(arena, count, most);
    const known = arena.allocate(spanCount * 4);
    arena.words(known, spanCount).fill(0);
    const size = arena.kernels.codeStrings(
      spans,
      ids,
      known,
      count,
      most,
      DICTIONARY_BYTES,
      ...room,
    );
    const [, , entries, codes] = room;
    if (size === 0) return undefined;
    return { entries: new Strings(arena, spans, spanCount, entries, size), codes };
  }
}
