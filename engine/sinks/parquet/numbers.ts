import { util } from "apache-arrow";
import {
  type BigColumn,
  bigValues,
  type BooleanColumn,
  halvesOf,
  type NumberColumn,
} from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { take } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { compareWide, isWide, lowWords, wideAt, type WideValues } from "../../columns/wide.js";
import { viewOf } from "../../sources/files/input-file.js";
import type { DataType } from "../../types/data-type.js";
import { type Arena, Region } from "../../wasm/arena.js";
import { leafElement } from "./schema.js";
import { type Bounds, codingRoom, type Dictionary, dropNulls, type Values } from "./values.js";

type Part = NumberColumn | BigColumn | BooleanColumn;

/** The values of a column of any fixed width. */
export function numberValues(arena: Arena, type: DataType, parts: readonly Part[]): Values {
  const isLong = type.kind === "decimal" && type.precision > 18;
  if (isLong && parts.some(({ layout }) => layout === "big")) return wideDecimals(type, parts);
  const items = arena.allocate(parts.reduce((total, { length }) => total + length * 8, 0));
  let count = 0;
  for (const part of parts) {
    const at = items + count * 8;
    if (part.layout !== "big") arena.doubles(at, part.length).set(part.values);
    else
      arena
        .words(at, part.length * 2)
        .set(isWide(part.values) ? lowWords(part.values) : halvesOf(part.values));
    const present = dropNulls(arena, at, part, 8);
    if (part.layout !== "big" && type.kind !== "float")
      arena.kernels.integersOfDoubles(at, present);
    count += present;
  }
  return new Numbers(arena, type, items, count);
}

/** Eight bytes a value, in an arena: doubles for a float, and integers for all else. */
class Numbers implements Values {
  private readonly physical: string | undefined;
  private readonly width: number;
  private readonly output: Region;

  constructor(
    private readonly arena: Arena,
    private readonly type: DataType,
    private readonly items: number,
    readonly count: number,
  ) {
    const { type: physical, type_length: width } = leafElement(type) ?? {};
    this.physical = physical;
    this.width = width ?? (physical === "INT64" || physical === "DOUBLE" ? 8 : 4);
    this.output = new Region(arena);
  }

  get size(): number {
    return this.count * this.width;
  }

  plain(first: number, last: number): Uint8Array {
    const { arena, physical, width } = this;
    const [items, count] = [this.items + first * 8, last - first];
    if (width === 8) return arena.view(items, count * 8);
    const size = physical === "BOOLEAN" ? Math.ceil(count / 8) : count * width;
    const output = this.output.reserve(size);
    if (physical === "BOOLEAN") arena.kernels.plainBits(items, count, output);
    else if (physical === "INT32") arena.kernels.plainInt32(items, count, output);
    else if (physical === "FLOAT") arena.kernels.plainFloats(items, count, output);
    else if (width > 2) arena.kernels.plainDecimals(items, count, output, width);
    else {
      const halves = Uint16Array.from(arena.doubles(items, count), util.float64ToUint16);
      return new Uint8Array(halves.buffer);
    }
    return arena.view(output, size);
  }

  bounds(): Bounds {
    const { arena, type, items, count } = this;
    const at = arena.allocate(16);
    if (type.kind === "float") {
      const nans = arena.kernels.doubleBounds(items, count, at);
      const [least, greatest] = arena.doubles(at, 2);
      // Readers for which NaN is the greatest number would skip it. A bound of zero covers both signs.
      return nans > 0 ? { nans } : { min: least || -0, max: greatest || 0, nans };
    }
    const isSigned = type.kind !== "int" || type.signed;
    arena.kernels.integerBounds(items, count, isSigned, at);
    const isBig = type.kind === "decimal" || this.physical === "INT64";
    const [min, max] = Array.from(new BigInt64Array(arena.bytes.buffer, at, 2), (value) =>
      type.kind === "boolean" ? value === 1n : isBig ? value : Number(value),
    );
    return { min, max };
  }

  dictionary(most: number): Dictionary | undefined {
    const { arena, type, items, count } = this;
    if (type.kind === "boolean") return undefined;
    const room = codingRoom(arena, count, most);
    const size = arena.kernels.codeNumbers(items, count, most, ...room);
    const [, , entries, codes] = room;
    return size > 0 ? { entries: new Numbers(arena, type, entries, size), codes } : undefined;
  }
}

/** Decimals that may not fit 64 bits. */
function wideDecimals(type: DataType, parts: readonly Part[]): Values {
  const width = leafElement(type)?.type_length as number;
  const present = parts.map((part) => (part.valid ? take(part, rowsWhere(part.valid)) : part));
  const values = bigValues(concat(type, present) as BigColumn) as WideValues;
  const { words, stride, length } = values;
  const extreme = (order: number): bigint => {
    let best = 0;
    for (let row = 1; row < length; row++)
      if (compareWide(words, row * stride, words, best * stride, stride) === order) best = row;
    return wideAt(values, best);
  };
  return {
    count: length,
    size: length * width,
    plain(first, last) {
      const bytes = new Uint8Array((last - first) * width);
      const view = viewOf(bytes);
      for (let row = first, at = 0; row < last; row++) {
        for (let k = width / 4 - 1; k >= 0; k--, at += 4)
          view.setInt32(at, words[row * stride + k]);
      }
      return bytes;
    },
    bounds: () => ({ min: extreme(-1), max: extreme(1) }),
    dictionary: () => undefined,
  };
}
