import type { Column, ListColumn, NumberColumn, StructColumn } from "../../columns/column.js";
import { concat } from "../../columns/combine.js";
import { take } from "../../columns/take.js";
import { sequence } from "../../columns/validity.js";
import { ExecutionError, quote } from "../../errors.js";
import { castColumn } from "../../cast/index.js";
import { type DataType, type Field, fieldsOf } from "../../types/data-type.js";
import { storedType } from "./schema.js";

/** The entries under one node of the schema: one for each value, null and empty list. */
interface Levels {
  readonly path: readonly string[];
  readonly definitions: Int32Array;
  readonly repetitions: Int32Array;
  /** The greatest that the levels can be here. */
  readonly defined: number;
  readonly depth: number;
}

/** A stored column. */
export interface Shredded extends Pick<Levels, "path" | "defined" | "depth"> {
  readonly type: DataType;
  /** Their values that are not null are those of the entries that are defined all the way down. */
  readonly parts: readonly Column[];
  readonly entries: number;
  /** Null when they are all the greatest. */
  readonly definitions: Uint8Array | Int32Array | null;
  /** Null outside lists. */
  readonly repetitions: Int32Array | null;
}

/** Takes a column apart into the flat ones that Parquet stores, in the order of the schema. */
export function shred({ name, type }: Field, parts: readonly Column[]): Iterable<Shredded> {
  const entries = parts.reduce((total, { length }) => total + length, 0);
  const top = { path: [name], defined: 0, depth: 0 };
  if (parts[0].layout === "list" || parts[0].layout === "struct") {
    const zeros = new Int32Array(entries);
    const levels = { ...top, definitions: zeros, repetitions: zeros };
    return descend(concat(type, parts), sequence(entries), levels, false);
  }
  const flat = {
    type: storedType(type),
    parts: parts.map((part) => asStored(part, name)),
    entries,
  };
  return [
    { ...top, ...flat, defined: 1, definitions: joinedValidity(parts, entries), repetitions: null },
  ];
}

function joinedValidity(parts: readonly Column[], length: number): Uint8Array | null {
  if (parts.every(({ valid }) => valid === null)) return null;
  const all = new Uint8Array(length).fill(1);
  let at = 0;
  for (const part of parts) {
    all.set(part.valid ?? [], at);
    at += part.length;
  }
  return all;
}

/** `above` has each entry's row in `column`, or -1 if it has ended at a null or an empty list. */
function* descend(
  column: Column,
  above: Int32Array,
  outer: Levels,
  isKey: boolean,
): Generator<Shredded> {
  const { valid, type } = column;
  const rows = valid ? above.map((row) => (row >= 0 && valid[row] ? row : -1)) : above;
  if (isKey && rows.some((row, i) => row !== above[i])) {
    throw new ExecutionError(
      `A map in column ${quote(outer.path[0])} has a null key, which Parquet cannot hold.`,
    );
  }
  const levels = isKey
    ? outer
    : { ...outer, defined: outer.defined + 1, definitions: deepened(outer.definitions, rows) };
  const under = (from: Levels, ...names: string[]): Levels => ({
    ...from,
    path: [...from.path, ...names],
  });
  if (column.layout === "struct") {
    for (const [k, { name }] of fieldsOf(type).entries())
      yield* descend(column.fields[k], rows, under(levels, name), false);
  } else if (column.layout === "list") {
    const [items, inner] = expand(column, rows, levels);
    if (type.kind === "list")
      return yield* descend(column.items, items, under(inner, "list", "element"), false);
    const [keys, values] = (column.items as StructColumn).fields;
    yield* descend(keys, items, under(inner, "key_value", "key"), true);
    yield* descend(values, items, under(inner, "key_value", "value"), false);
  } else {
    const present = rows.includes(-1) ? rows.filter((row) => row >= 0) : rows;
    yield {
      ...levels,
      type: storedType(type),
      parts: [asStored(take({ ...column, valid: null }, present), levels.path[0])],
      entries: rows.length,
      repetitions: levels.depth > 0 ? levels.repetitions : null,
    };
  }
}

function deepened(definitions: Int32Array, rows: Int32Array): Int32Array {
  const deeper = new Int32Array(rows.length);
  for (let i = 0; i < rows.length; i++) deeper[i] = definitions[i] + (rows[i] < 0 ? 0 : 1);
  return deeper;
}

/** Gives each item of each list an entry of its own. */
function expand(
  { offsets }: ListColumn,
  rows: Int32Array,
  outer: Levels,
): [items: Int32Array, Levels] {
  const size = (row: number): number => (row < 0 ? 0 : offsets[row + 1] - offsets[row]);
  const total = rows.reduce((sum, row) => sum + Math.max(1, size(row)), 0);
  const [items, definitions, repetitions] = [0, 1, 2].map(() => new Int32Array(total));
  const depth = outer.depth + 1;
  for (let i = 0, at = 0; i < rows.length; i++) {
    const count = size(rows[i]);
    for (let k = 0; k < Math.max(1, count); k++, at++) {
      items[at] = count === 0 ? -1 : offsets[rows[i]] + k;
      definitions[at] = outer.definitions[i] + Math.min(1, count);
      repetitions[at] = k === 0 ? outer.repetitions[i] : depth;
    }
  }
  return [items, { path: outer.path, definitions, repetitions, defined: outer.defined + 1, depth }];
}

function asStored(values: Column, name: string): Column {
  const { type, valid } = values;
  const isDate64 = type.kind === "date" && type.unit === "ms";
  if (
    isDate64 &&
    (values as NumberColumn).values.some(
      (value, row) => valid?.[row] !== 0 && Number(value) % 86_400_000 !== 0,
    )
  ) {
    throw new ExecutionError(
      `Column ${quote(name)} has a Date64 with a time of day, which Parquet's dates lack. Cast it to a timestamp.`,
    );
  }
  return castColumn(values, storedType(type));
}
