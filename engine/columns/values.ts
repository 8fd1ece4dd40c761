import { type DataType, fieldsOf, itemType } from "../types/data-type.js";
import { type Exact, toExact, type Value } from "../types/value.js";
import {
  allocateBig,
  bigAt,
  bigColumn,
  booleanColumn,
  type Column,
  listColumn,
  numberColumn,
  pooledColumn,
  setBig,
  structColumn,
  type Validity,
} from "./column.js";
import { Pool } from "./pool.js";
import { take } from "./take.js";

export type Reader = (row: number) => Value;

/** Reads single values. The layout is looked at once, here, and not for each row. */
export function reader(column: Column): Reader {
  const read = presentReader(column);
  const { valid } = column;
  return valid === null ? read : (row) => (valid[row] ? read(row) : null);
}

function presentReader(column: Column): Reader {
  switch (column.layout) {
    case "number":
      return (row) => column.values[row];
    case "big":
      return (row) => toExact(bigAt(column.values, row));
    case "boolean":
      return (row) => column.values[row] === 1;
    case "pooled": {
      const { codes, pool } = column;
      if (column.type.kind === "utf8") return (row) => pool.text(codes[row]);
      return (row) => pool.bytesAt(codes[row]);
    }
    case "list": {
      const { offsets } = column;
      const item = reader(column.items);
      return (row) => {
        const items: Value[] = [];
        for (let i = offsets[row]; i < offsets[row + 1]; i++) items.push(item(i));
        return items;
      };
    }
    case "struct": {
      const fields = column.fields.map(reader);
      return (row) => fields.map((field) => field(row));
    }
  }
}

export function toValues(column: Column): Value[] {
  const read = reader(column);
  const values: Value[] = [];
  for (let row = 0; row < column.length; row++) values.push(read(row));
  return values;
}

/** Builds a column. The caller makes sure that the values fit the type. */
export function fromValues(type: DataType, values: readonly Value[]): Column {
  const { length } = values;
  const valid = validityOf(values);
  switch (type.kind) {
    case "null":
    case "boolean": {
      const flags = new Uint8Array(length);
      for (let i = 0; i < length; i++) if (values[i]) flags[i] = 1;
      return booleanColumn(type, flags, valid);
    }
    case "utf8":
    case "binary":
      return fromStrings(type, values, valid);
    case "list":
    case "map": {
      const offsets = new Int32Array(length + 1);
      const items: Value[] = [];
      for (let i = 0; i < length; i++) {
        for (const item of (values[i] ?? []) as readonly Value[]) items.push(item);
        offsets[i + 1] = items.length;
      }
      return listColumn(type, offsets, fromValues(itemType(type), items), valid);
    }
    case "struct":
    case "interval": {
      const rows = values as readonly (readonly Value[] | null)[];
      const fields = fieldsOf(type).map((field, position) =>
        fromValues(
          field.type,
          rows.map((row) => row && row[position]),
        ),
      );
      return structColumn(type, length, fields, valid);
    }
    default:
      return fromNumbers(type, values as readonly (Exact | null)[], valid);
  }
}

function validityOf(values: readonly Value[]): Validity {
  if (!values.includes(null)) return null;
  const valid = new Uint8Array(values.length);
  for (let i = 0; i < valid.length; i++) if (values[i] !== null) valid[i] = 1;
  return valid;
}

function fromStrings(type: DataType, values: readonly Value[], valid: Validity): Column {
  const codes = new Int32Array(values.length);
  if (type.kind === "utf8") {
    for (let i = 0; i < codes.length; i++) codes[i] = i;
    const pool = Pool.ofStrings(values.map((value) => (value ?? "") as string));
    return pooledColumn(type, codes, pool, valid);
  }
  const pool = new Pool();
  for (let i = 0; i < codes.length; i++) {
    const bytes = values[i] as Uint8Array | null;
    if (bytes !== null) codes[i] = pool.add(bytes, 0, bytes.length);
  }
  return pooledColumn(type, codes, pool, valid);
}

function fromNumbers(type: DataType, values: readonly (Exact | null)[], valid: Validity): Column {
  const numbers = new Float64Array(values.length);
  // Adding 0 turns -0 into 0, and adding -0 changes nothing.
  const zero = type.kind === "float" ? -0 : 0;
  for (let i = 0; i < numbers.length; i++) {
    const value = values[i];
    const number = Number(value);
    if (typeof value === "bigint" && !Number.isSafeInteger(number)) {
      const wide = allocateBig(type, values.length);
      for (let j = 0; j < wide.length; j++) setBig(wide, j, BigInt(values[j] ?? 0));
      return bigColumn(type, wide, valid);
    }
    numbers[i] = number + zero;
  }
  return numberColumn(type, numbers, valid);
}

export function constantColumn(type: DataType, value: Value, length: number): Column {
  return take(fromValues(type, [value]), new Int32Array(length));
}
