import { type DataType, fieldsOf, itemType } from "./data-type.js";
import type { Exact, Value } from "./value.js";

export type Comparator = (a: Value, b: Value) => number;

/** NaN equals itself and is greater than every other number; -0 equals 0. */
export function compareNumbers(a: Exact, b: Exact): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return Number(a !== a) - Number(b !== b);
}

/** By code point, as UTF-8 bytes compare. JavaScript's `<` puts emoji before U+E000. */
export function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return liftSurrogate(x) - liftSurrogate(y);
  }
  return a.length - b.length;
}

function liftSurrogate(unit: number): number {
  return (unit & 0xf800) === 0xd800 ? unit + 0x10000 : unit;
}

/** The total order of a type's values. `nullsFirst` places null, at every level of nesting. */
export function comparator(type: DataType, nullsFirst = true): Comparator {
  const compare = presentComparator(type, nullsFirst);
  const nullSide = nullsFirst ? -1 : 1;
  return (a, b) => {
    if (a === null) return b === null ? 0 : nullSide;
    return b === null ? -nullSide : compare(a, b);
  };
}

function presentComparator(type: DataType, nullsFirst: boolean): Comparator {
  switch (type.kind) {
    case "null":
    case "boolean":
      return (a, b) => Number(a) - Number(b);
    case "utf8":
      return compareStrings as Comparator;
    case "binary":
      return Buffer.compare as Comparator;
    case "list":
    case "map": {
      const item = comparator(itemType(type), nullsFirst);
      return sequenceComparator(() => item);
    }
    case "struct":
    case "interval": {
      const fields = fieldsOf(type).map((field) => comparator(field.type, nullsFirst));
      return sequenceComparator((position) => fields[position]);
    }
    default:
      return compareNumbers as Comparator;
  }
}

function sequenceComparator(comparatorAt: (position: number) => Comparator): Comparator {
  return (left, right) => {
    const a = left as readonly Value[];
    const b = right as readonly Value[];
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order = comparatorAt(i)(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}
