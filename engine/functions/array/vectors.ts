import {
  type Column,
  type ListColumn,
  numberColumn,
  type NumberColumn,
} from "../../columns/column.js";
import { compactList, parentRows, takeNumbers } from "../../columns/take.js";
import { allValid, bothValid, withNulls } from "../../columns/validity.js";
import { ExecutionError } from "../../errors.js";
import { type DataType, FLOAT64, isNumeric, listType } from "../../types/data-type.js";
import { defineScalar } from "../define.js";
import { flipped, presence } from "../operators/masks.js";
import { castTo, DOUBLE, takes } from "../signature.js";
import { firstFlagged, flagsWhereFound, haveSameSizes } from "./items.js";
import { type Definition, onList } from "./parameters.js";

// Lists as vectors. Their items are cast to Float64, which always has the "number" layout.

const FLOATS = listType(FLOAT64);
const VECTOR = castTo(
  FLOATS,
  "a list of numbers",
  (type) =>
    type.kind === "list" && (isNumeric(type.item) || ["null", "utf8"].includes(type.item.kind)),
);

type Vectors = ListColumn & { readonly items: NumberColumn };

/** Compact, and null in every row in which any of `columns` is. */
function vectors(list: Column, columns: readonly Column[] = []): Vectors {
  return compactList(withNulls(list as ListColumn, allValid(columns))) as Vectors;
}

/** Makes null each list that holds a null. */
function complete(list: Vectors): Vectors {
  if (list.items.valid === null) return list;
  return withNulls(list, flipped(flagsWhereFound(firstFlagged(list, flipped(list.items.valid)))));
}

/** For each row, the sum of the products of the items of `a` and `b`. */
function dots({ offsets, length }: ListColumn, a: Float64Array, b: Float64Array): Float64Array {
  const sums = new Float64Array(length);
  for (let row = 0; row < length; row++) {
    let sum = 0;
    for (let item = offsets[row]; item < offsets[row + 1]; item++) sum += a[item] * b[item];
    sums[row] = sum;
  }
  return sums;
}

function norms(list: Vectors): Float64Array {
  const sums = dots(list, list.items.values, list.items.values);
  for (let row = 0; row < sums.length; row++) sums[row] = Math.sqrt(sums[row]);
  return sums;
}

function nonZero(values: Float64Array): Uint8Array {
  const flags = new Uint8Array(values.length);
  for (let row = 0; row < flags.length; row++) flags[row] = +(values[row] !== 0);
  return flags;
}

function withItems(list: Vectors, values: Float64Array, valid = list.items.valid): Vectors {
  return { ...list, items: numberColumn(FLOAT64, values, valid) };
}

/** `a + sign * b`, item by item. */
function combine(a: Vectors, b: Vectors, sign: 1 | -1): Vectors {
  const [x, y] = [a.items.values, b.items.values];
  const values = new Float64Array(x.length);
  for (let i = 0; i < values.length; i++) values[i] = x[i] + sign * y[i];
  return withItems(a, values, bothValid(a.items.valid, b.items.valid));
}

function ofPairs(
  name: string,
  aliases: readonly string[],
  returns: DataType,
  compute: (a: Vectors, b: Vectors) => Column,
): Definition {
  return {
    name,
    aliases,
    strict: true,
    needsGuard: true,
    signature: takes([VECTOR, VECTOR], returns),
    kernel: () => (lists) => {
      const [a, b] = lists.map((list) => vectors(list, lists));
      if (haveSameSizes(a, b)) return compute(a, b);
      const end = a.offsets.findIndex((offset, row) => offset !== b.offsets[row]);
      const sizes = [a, b].map(({ offsets }) => offsets[end] - offsets[end - 1]);
      throw new ExecutionError(
        `${name} needs lists of one length, but got ${sizes.join(" and ")} items.`,
      );
    },
  };
}

export const arrayAdd = defineScalar(
  ofPairs("array_add", ["list_add"], FLOATS, (a, b) => combine(a, b, 1)),
);

export const arraySubtract = defineScalar(
  ofPairs("array_subtract", ["list_subtract"], FLOATS, (a, b) => combine(a, b, -1)),
);

export const arrayDistance = defineScalar(
  ofPairs("array_distance", ["list_distance"], FLOAT64, (a, b) => {
    const gaps = complete(combine(a, b, -1));
    return numberColumn(FLOAT64, norms(gaps), gaps.valid);
  }),
);

export const innerProduct = defineScalar(
  ofPairs("inner_product", ["dot_product"], FLOAT64, dotProduct),
);

function dotProduct(a: Vectors, b: Vectors): NumberColumn {
  const valid = allValid([complete(a), complete(b)]);
  return numberColumn(FLOAT64, dots(a, a.items.values, b.items.values), valid);
}

export const cosineDistance = defineScalar(
  ofPairs("cosine_distance", [], FLOAT64, (a, b) => {
    const [{ values, valid }, x, y] = [dotProduct(a, b), norms(a), norms(b)];
    for (let row = 0; row < values.length; row++) values[row] = 1 - values[row] / (x[row] * y[row]);
    return numberColumn(FLOAT64, values, bothValid(valid, bothValid(nonZero(x), nonZero(y))));
  }),
);

export const arrayScale = defineScalar({
  name: "array_scale",
  aliases: ["list_scale"],
  strict: true,
  signature: takes([VECTOR, DOUBLE], FLOATS),
  kernel: onList((loose, factor) => {
    const list = vectors(loose, [factor]);
    const scaled = takeNumbers((factor as NumberColumn).values, parentRows(list));
    for (let i = 0; i < scaled.length; i++) scaled[i] *= list.items.values[i];
    return withItems(list, scaled);
  }),
});

export const arrayNormalize = defineScalar({
  name: "array_normalize",
  aliases: ["list_normalize"],
  strict: true,
  signature: takes([VECTOR], FLOATS),
  kernel: onList((loose) => {
    const list = complete(vectors(loose));
    const { offsets, items } = list;
    const lengths = norms(list);
    const scaled = takeNumbers(lengths, parentRows(list));
    for (let i = 0; i < scaled.length; i++) scaled[i] = items.values[i] / scaled[i];
    const valid = nonZero(lengths);
    for (let row = 0; row < valid.length; row++) valid[row] |= +(offsets[row] === offsets[row + 1]);
    return withNulls(withItems(list, scaled), valid);
  }),
});

function total(which: "sum" | "avg" | "product"): Definition {
  const multiply = which === "product";
  return {
    name: `array_${which}`,
    aliases: [`list_${which}`],
    strict: true,
    signature: takes([VECTOR], FLOAT64),
    kernel: onList((loose) => {
      const { offsets, items, length } = vectors(loose);
      const [{ values }, present] = [items, presence(items)];
      const [results, valid] = [new Float64Array(length), new Uint8Array(length)];
      for (let row = 0; row < length; row++) {
        let result = multiply ? 1 : 0;
        let count = 0;
        for (let item = offsets[row]; item < offsets[row + 1]; item++) {
          if (!present[item]) continue;
          result = multiply ? result * values[item] : result + values[item];
          count++;
        }
        results[row] = which === "avg" ? result / count : result;
        valid[row] = +(count > 0);
      }
      return numberColumn(FLOAT64, results, valid);
    }),
  };
}

export const arraySum = defineScalar(total("sum"));

export const arrayAvg = defineScalar(total("avg"));

export const arrayProduct = defineScalar(total("product"));
