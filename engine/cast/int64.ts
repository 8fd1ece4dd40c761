import { countOutside } from "../columns/bounds.js";
import {
  bigAt,
  type BigColumn,
  type Column,
  halvesOf,
  numberColumn,
  writeHalves,
} from "../columns/column.js";
import { splitBig } from "../columns/split-big.js";

// Loops over 64-bit integers that allocate no bigint a row: they work on the two 32-bit halves,
// or inside BigInt.asIntN(64, …), which V8 compiles to machine arithmetic.

const WORD = 2 ** 32;

export function nearestDoubles(column: BigColumn): Float64Array {
  const { values } = column;
  if (!(values instanceof BigInt64Array)) return splitBig(column).near;
  const doubles = new Float64Array(values.length);
  const halves = new Int32Array(values.buffer, values.byteOffset, values.length * 2);
  for (let i = 0; i < doubles.length; i++) {
    doubles[i] = halves[2 * i + 1] * WORD + (halves[2 * i] >>> 0);
  }
  return doubles;
}

/** In the "number" layout if every value allows it, so that later operators are fast again. */
export function narrowed(column: BigColumn): Column {
  if (column.length > 0 && !Number.isSafeInteger(Number(bigAt(column.values, 0)))) return column;
  const values = nearestDoubles(column);
  for (let i = 0; i < values.length; i++) {
    if (Math.abs(values[i]) > Number.MAX_SAFE_INTEGER) return column;
  }
  return numberColumn(column.type, values, column.valid);
}

/** Safe integers times a factor; undefined if a product comes near the end of Int64. */
export function int64Products(values: Float64Array, factor: number): BigInt64Array | undefined {
  const products = new BigInt64Array(values.length);
  const most = 9.2e18 / factor;
  if (countOutside(values.length, 0, values, -most, most) > 0) return undefined;
  writeHalves(values, halvesOf(products));
  const wide = BigInt(factor);
  for (let i = 0; i < products.length; i++) products[i] = BigInt.asIntN(64, products[i] * wide);
  return products;
}

/** Quotients by a positive divisor, rounded toward zero, or down if `floor`. */
export function int64Quotients(
  values: BigInt64Array,
  divisor: bigint,
  floor: boolean,
): BigInt64Array {
  const quotients = new BigInt64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    quotients[i] = BigInt.asIntN(64, values[i] / divisor);
    if (floor && values[i] < 0n && values[i] % divisor !== 0n) quotients[i]--;
  }
  return quotients;
}

/** Each value rounded down to a multiple of `step`; undefined if one falls below Int64. */
export function int64Floors(values: BigInt64Array, step: bigint): BigInt64Array | undefined {
  const floors = new BigInt64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    floors[i] = BigInt.asIntN(64, values[i] - (values[i] % step));
    if (floors[i] <= values[i]) continue;
    floors[i] = BigInt.asIntN(64, floors[i] - step);
    if (floors[i] > values[i]) return undefined;
  }
  return floors;
}
