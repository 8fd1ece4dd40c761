import { checkFlag, checkOptions } from "../../arguments.js";
import * as definitions from "../../functions/array/index.js";
import type { ScalarFunction } from "../../functions/definition.js";
import type { Expr, Operand } from "../expr.js";
import { callScalar, scalar } from "./builder.js";
import { type Lambda, toLambda } from "./lambda.js";

/** A list of the values, which are cast to one type. */
export const makeArray = scalar<[...values: Operand[]]>(definitions.makeArray);

/** A list that holds the value `count` times. It is empty if `count` is negative. */
export const arrayRepeat = scalar<[value: Operand, count: Operand]>(definitions.arrayRepeat);

/** The list cut or padded to `size` items. It is padded with `value`, or with nulls. */
export const arrayResize = scalar<[array: Operand, size: Operand, value?: Operand]>(
  definitions.arrayResize,
);

/**
 * A list of structs whose fields "1", "2" and so on hold the lists' items at one position.
 * Shorter lists are padded with nulls.
 */
export const arraysZip = scalar<[...arrays: Operand[]]>(definitions.arraysZip);

/** The list without the first item that equals the value; null if the value is null. */
export const arrayRemove = scalar<[array: Operand, value: Operand]>(definitions.arrayRemove);

/** The list without the first `max` items that equal the value; null if the value is null. */
export const arrayRemoveN = scalar<[array: Operand, value: Operand, max: Operand]>(
  definitions.arrayRemoveN,
);

/** The list without any item that equals the value. To remove nulls, use `arrayCompact`. */
export const arrayRemoveAll = scalar<[array: Operand, value: Operand]>(definitions.arrayRemoveAll);

/** The list with `to` in place of the first item that equals `from`. Null finds nulls. */
export const arrayReplace = scalar<[array: Operand, from: Operand, to: Operand]>(
  definitions.arrayReplace,
);

/** The list with `to` in place of the first `max` items that equal `from`. */
export const arrayReplaceN = scalar<[array: Operand, from: Operand, to: Operand, max: Operand]>(
  definitions.arrayReplaceN,
);

/** The list with `to` in place of every item that equals `from`. */
export const arrayReplaceAll = scalar<[array: Operand, from: Operand, to: Operand]>(
  definitions.arrayReplaceAll,
);

/** The list without its nulls. */
export const arrayCompact = scalar<[array: Operand]>(definitions.arrayCompact);

/** The item at a position from 1, or from the end if negative; null if there is none. */
export const arrayElement = scalar<[array: Operand, position: Operand]>(definitions.arrayElement);

/**
 * The items from position `begin` to `end`, both included. Positions count from 1, or from the end
 * if negative. A `stride` takes every so many items, and a negative one walks backwards.
 */
export const arraySlice = scalar<[array: Operand, begin: Operand, end: Operand, stride?: Operand]>(
  definitions.arraySlice,
);

/** The list without its first item. */
export const arrayPopFront = scalar<[array: Operand]>(definitions.arrayPopFront);

/** The list without its last item. */
export const arrayPopBack = scalar<[array: Operand]>(definitions.arrayPopBack);

/** The first item that is not null. */
export const arrayAnyValue = scalar<[array: Operand]>(definitions.arrayAnyValue);

/** A list of what `mapper` gives for each item: `f.arrayTransform(col("a"), (x) => x.mul(2))`. */
export function arrayTransform(array: Operand, mapper: Lambda): Expr {
  return callScalar(definitions.arrayTransform, [array, toLambda("arrayTransform", mapper)]);
}

/** The items for which `predicate` is true: `f.arrayFilter(col("a"), (x) => x.gt(0))`. */
export function arrayFilter(array: Operand, predicate: Lambda): Expr {
  return callScalar(definitions.arrayFilter, [array, toLambda("arrayFilter", predicate)]);
}

/** The first item for which `predicate` is true; null if there is none. */
export function arrayFirst(array: Operand, predicate: Lambda): Expr {
  return callScalar(definitions.arrayFirst, [array, toLambda("arrayFirst", predicate)]);
}

/** Whether `predicate` is true for an item; null if it is true for none and null for some. */
export function arrayAnyMatch(array: Operand, predicate: Lambda): Expr {
  return callScalar(definitions.arrayAnyMatch, [array, toLambda("arrayAnyMatch", predicate)]);
}

/** The list with the value added at its end. A null list counts as empty. */
export const arrayAppend = scalar<[array: Operand, value: Operand]>(definitions.arrayAppend);

/** The list with the value added at its start. A null list counts as empty. */
export const arrayPrepend = scalar<[value: Operand, array: Operand]>(definitions.arrayPrepend);

/**
 * The lists, one after another. A null list counts as empty, unless all are null.
 * Beside lists of lists, a plain list is one more item.
 */
export const arrayConcat = scalar<[...arrays: Operand[]]>(definitions.arrayConcat);

/** Joins the lists inside a list, which removes one level of nesting. Null ones are skipped. */
export const flatten = scalar<[array: Operand]>(definitions.flatten);

/** The list in order: ascending, with nulls last, unless the options say otherwise. */
export function arraySort(
  array: Operand,
  options?: { readonly descending?: boolean; readonly nullFirst?: boolean },
): Expr {
  checkOptions("arraySort", options, ["descending", "nullFirst"]);
  return callScalar(definitions.arraySort, [
    array,
    checkFlag("descending", options?.descending, false) ? "DESC" : "ASC",
    checkFlag("nullFirst", options?.nullFirst, false) ? "NULLS FIRST" : "NULLS LAST",
  ]);
}

/** The list from its last item to its first. */
export const arrayReverse = scalar<[array: Operand]>(definitions.arrayReverse);

/** The least item. Nulls are skipped. */
export const arrayMin = scalar<[array: Operand]>(definitions.arrayMin);

/** The greatest item. Nulls are skipped, and NaN is above every number. */
export const arrayMax = scalar<[array: Operand]>(definitions.arrayMax);

function series(
  fn: ScalarFunction,
): (...bounds: [stop: Operand] | [start: Operand, stop: Operand, step?: Operand]) => Expr {
  return (...bounds) => callScalar(fn, bounds.length === 1 ? [0, ...bounds] : bounds);
}

/**
 * A list from `start`, 0 by default, up to but without `stop`, in steps of 1 by default.
 * Dates and timestamps need an interval as their step, and dates end a whole step before `stop`.
 */
export const range = series(definitions.range);

/** Like `range`, but the list includes `stop` if a step lands on it. */
export const generateSeries = series(definitions.generateSeries);

/** Whether the list holds the value; null if either is null. */
export const arrayHas = scalar<[array: Operand, value: Operand]>(definitions.arrayHas);

/** The first position, from 1, that holds the value; null if none does. It looks from `start` on. */
export function arrayPosition(array: Operand, value: Operand, start: Operand = 1): Expr {
  return callScalar(definitions.arrayPosition, [array, value, start]);
}

/** All the positions, from 1, that hold the value. Null finds nulls. */
export const arrayPositions = scalar<[array: Operand, value: Operand]>(definitions.arrayPositions);

/** The list with only the first of each set of equal items. */
export const arrayDistinct = scalar<[array: Operand]>(definitions.arrayDistinct);

/** The distinct items of both lists, in order of first appearance. */
export const arrayUnion = scalar<[first: Operand, second: Operand]>(definitions.arrayUnion);

/** The distinct items that are in both lists, in the order of the longer list. */
export const arrayIntersect = scalar<[first: Operand, second: Operand]>(definitions.arrayIntersect);

/** The distinct items of the first list that the second lacks. */
export const arrayExcept = scalar<[first: Operand, second: Operand]>(definitions.arrayExcept);

/** Whether the list holds every one of `values`, a second list. */
export const arrayHasAll = scalar<[array: Operand, values: Operand]>(definitions.arrayHasAll);

/** Whether the two lists have an item in common. */
export const arrayHasAny = scalar<[first: Operand, second: Operand]>(definitions.arrayHasAny);

/** The number of items. A `dimension` above 1 measures the first list inside, that many deep. */
export const arrayLength = scalar<[array: Operand, dimension?: Operand]>(definitions.arrayLength);

/** The length of the list, of the first list inside it, and so on; null for an empty list. */
export const arrayDims = scalar<[array: Operand]>(definitions.arrayDims);

/** How many lists deep the type is: 1 for a plain list, and 2 for a list of lists. */
export const arrayNdims = scalar<[array: Operand]>(definitions.arrayNdims);

/** The number of a list's innermost items, through all its levels; or of a map's entries. */
export const cardinality = scalar<[collection: Operand]>(definitions.cardinality);

/** Whether the list has no items. */
export const empty = scalar<[array: Operand]>(definitions.empty);

/**
 * The items as text, with `delimiter` between them; lists inside are joined too.
 * Nulls are left out, unless there is a `nullString` to stand for them.
 */
export const arrayToString = scalar<[array: Operand, delimiter: Operand, nullString?: Operand]>(
  definitions.arrayToString,
);

/**
 * Splits the text at each `delimiter`, or into its characters if that is null.
 * A part that equals `nullString` becomes null.
 */
export const stringToArray = scalar<[text: Operand, delimiter: Operand, nullString?: Operand]>(
  definitions.stringToArray,
);

/** The sums of two equally long lists, item by item, as Float64. */
export const arrayAdd = scalar<[first: Operand, second: Operand]>(definitions.arrayAdd);

/** The differences of two equally long lists, item by item, as Float64. */
export const arraySubtract = scalar<[first: Operand, second: Operand]>(definitions.arraySubtract);

/** The Euclidean distance between two equally long lists; null if either holds a null. */
export const arrayDistance = scalar<[first: Operand, second: Operand]>(definitions.arrayDistance);

/** The sum of the products of two equally long lists' items; null if either holds a null. */
export const innerProduct = scalar<[first: Operand, second: Operand]>(definitions.innerProduct);

/** 1 minus the cosine of the angle between two lists; null if either holds a null or only zeros. */
export const cosineDistance = scalar<[first: Operand, second: Operand]>(definitions.cosineDistance);

/** Each item times `factor`, as Float64. */
export const arrayScale = scalar<[array: Operand, factor: Operand]>(definitions.arrayScale);

/** The list scaled to a Euclidean length of 1; null if it holds a null or only zeros. */
export const arrayNormalize = scalar<[array: Operand]>(definitions.arrayNormalize);

/** The sum of the items that are not null, as Float64; null if there are none. */
export const arraySum = scalar<[array: Operand]>(definitions.arraySum);

/** The mean of the items that are not null; null if there are none. */
export const arrayAvg = scalar<[array: Operand]>(definitions.arrayAvg);

/** The product of the items that are not null, as Float64; null if there are none. */
export const arrayProduct = scalar<[array: Operand]>(definitions.arrayProduct);
