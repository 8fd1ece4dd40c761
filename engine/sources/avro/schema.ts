import { quote, UnsupportedError } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { toExact, type Value } from "../../types/value.js";
import { signedBigEndian } from "../files/big-endian.js";
import { checkNesting } from "../limits.js";
import type { AvroInput } from "./input.js";

/** An Avro type as one of the engine's, and how to read a value of it. */
export interface Decoder {
  readonly type: DataType;
  read(input: AvroInput): Value;
  /** A record's fields. */
  readonly fields?: readonly (Decoder & { readonly name: string })[];
}

interface Definition {
  readonly type: Schema;
  readonly name?: string;
  readonly namespace?: string;
  readonly logicalType?: string;
  readonly fields?: readonly { readonly name: string; readonly type: Schema }[];
  readonly items?: Schema;
  readonly values?: Schema;
  readonly symbols?: readonly string[];
  readonly size?: number;
  readonly precision?: number;
  readonly scale?: number;
}

export type Schema = string | Definition | Schema[];

const long = (input: AvroInput): Value => input.long();

const PRIMITIVES = new Map<string, Decoder>([
  ["null", { type: t.NULL, read: () => null }],
  ["boolean", { type: t.BOOLEAN, read: (input) => input.bytes[input.skip(1)] !== 0 }],
  ["int", { type: t.INT32, read: long }],
  ["long", { type: t.INT64, read: long }],
  ["float", { type: t.FLOAT32, read: (input) => input.bytes.readFloatLE(input.skip(4)) }],
  ["double", { type: t.FLOAT64, read: (input) => input.bytes.readDoubleLE(input.skip(8)) }],
  ["bytes", { type: t.BINARY, read: (input) => input.take() }],
  ["string", { type: t.UTF8, read: (input) => input.text() }],
]);

/** The temporal logical types, by their names and the one type that each may annotate. */
const TEMPORAL = new Map<string, DataType>([
  ["date on int", t.DATE32],
  ["time-millis on int", t.timeType("ms")],
  ["time-micros on long", t.timeType("us")],
  ["time-nanos on long", t.timeType("ns")],
  ...(["millis", "micros", "nanos"] as const).flatMap((name, k) => {
    const unit = (["ms", "us", "ns"] as const)[k];
    return [
      [`timestamp-${name} on long`, t.timestampType(unit, "+00:00")],
      [`local-timestamp-${name} on long`, t.timestampType(unit)],
    ] as const;
  }),
]);

/** On any other type, a name is an attribute that means nothing. */
const NAMED_TYPES: readonly Schema[] = ["record", "error", "enum", "fixed"];

export function compileSchema(root: Schema): Decoder {
  /** By full name; null while the definition is being read. */
  const named = new Map<string, Decoder | null>();

  function compile(schema: Schema, namespace: string, depth: number): Decoder {
    checkNesting(depth - 1);
    const qualified = (name: string, space = namespace): string =>
      name.includes(".") || !space ? name : `${space}.${name}`;
    if (Array.isArray(schema))
      return union(schema.map((branch) => compile(branch, namespace, depth)));
    if (typeof schema === "string") {
      const found =
        PRIMITIVES.get(schema) ??
        (named.has(qualified(schema)) ? named.get(qualified(schema)) : named.get(schema));
      if (found === null)
        throw new UnsupportedError(
          `The Avro type ${quote(schema)} contains itself, which no column can.`,
        );
      if (found === undefined) throw new Error(`the type ${quote(schema)} is not defined`);
      return found;
    }
    const given = NAMED_TYPES.includes(schema.type) ? schema.name : undefined;
    const name = given && qualified(given, schema.namespace);
    if (name) named.set(name, null);
    const inner = name ? name.slice(0, Math.max(0, name.lastIndexOf("."))) : namespace;
    const decoder = withLogicalType(
      schema,
      define(schema, (child) => compile(child, inner, depth + 1)),
    );
    if (name) named.set(name, decoder);
    return decoder;
  }
  return compile(root, "", 0);
}

function define(schema: Definition, compile: (child: Schema) => Decoder): Decoder {
  switch (schema.type) {
    case "record":
    case "error": {
      const fields = (schema.fields ?? []).map(({ name, type }) => ({ ...compile(type), name }));
      return {
        type: t.structType(fields),
        fields,
        read: (input) => fields.map(({ read }) => read(input)),
      };
    }
    case "array": {
      const item = compile(schema.items as Schema);
      return { type: t.listType(item.type), read: (input) => input.items(item.read) };
    }
    case "map": {
      const value = compile(schema.values as Schema);
      return {
        type: t.mapType(t.UTF8, value.type),
        read: (input) => input.items(() => [input.text(), value.read(input)]),
      };
    }
    case "enum":
      return { type: t.UTF8, read: (input) => choose(schema.symbols ?? [], input.count()) };
    case "fixed":
      return { type: t.BINARY, read: (input) => input.take(Number(schema.size)) };
    default:
      return compile(schema.type);
  }
}

/** The specification has readers ignore a logical type that they do not know, or that is invalid. */
function withLogicalType(definition: Definition, stored: Decoder): Decoder {
  const { type: base, logicalType, precision = 0, scale = 0 } = definition;
  const size = base === "fixed" ? Number(definition.size) : undefined;
  if (stored.type.kind === "int")
    return { ...stored, type: TEMPORAL.get(`${logicalType} on ${base}`) ?? stored.type };
  if (stored.type.kind !== "binary") return stored;
  const as = (type: DataType, convert: (bytes: Buffer) => Value): Decoder => ({
    type,
    read: (input) => convert(stored.read(input) as Buffer),
  });
  if (logicalType === "decimal" && isDecimal(precision, scale, size)) {
    return as(t.decimalType(precision, scale), (bytes) => signedBigEndian(bytes, 0, bytes.length));
  }
  if (logicalType === "uuid" && size === 16) {
    return as(t.UTF8, (bytes) =>
      bytes.toString("hex").replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
    );
  }
  if (logicalType !== "duration" || size !== 12) return stored;
  return as(t.INTERVAL, (bytes) => [
    bytes.readUInt32LE(0),
    bytes.readUInt32LE(4),
    toExact(BigInt(bytes.readUInt32LE(8)) * 1_000_000n),
  ]);
}

/** A fixed type must have room for the digits. No column has more than 76. */
function isDecimal(precision: number, scale: number, size = Infinity): boolean {
  const most = Math.min(76, Math.floor((size * 8 - 1) * Math.log10(2)));
  const areWhole = Number.isInteger(precision) && Number.isInteger(scale);
  return areWhole && precision > 0 && precision <= most && scale >= 0 && scale <= precision;
}

/** One type or null is that type, and so are int with long and float with double. Others are a struct. */
function union(branches: readonly Decoder[]): Decoder {
  const present = branches.filter(({ type }) => type.kind !== "null");
  const kinds = new Set(present.map(({ type }) => type.kind));
  const widest =
    kinds.size > 1
      ? undefined
      : kinds.has("int")
        ? t.INT64
        : kinds.has("float")
          ? t.FLOAT64
          : undefined;
  const type = present.length > 1 ? widest : (present[0]?.type ?? t.NULL);
  if (type) return { type, read: (input) => choose(branches, input.count()).read(input) };
  return {
    type: t.structType(present.map((branch, k) => ({ name: `member${k}`, type: branch.type }))),
    read(input) {
      const chosen = choose(branches, input.count());
      return chosen.type.kind === "null"
        ? null
        : present.map((branch) => (branch === chosen ? branch.read(input) : null));
    },
  };
}

function choose<Item>(items: readonly Item[], index: number): Item {
  if (index >= 0 && index < items.length) return items[index];
  throw new RangeError("a choice is out of range");
}
