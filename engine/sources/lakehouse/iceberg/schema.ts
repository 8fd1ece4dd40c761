import { castValue } from "../../../cast/index.js";
import { quote, UnsupportedError } from "../../../errors.js";
import * as t from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { checkNesting } from "../../limits.js";
import type { TableColumn } from "../snapshot.js";
import { nestedColumn, primitives } from "../types.js";

type IcebergType =
  | string
  | { readonly type: "struct"; readonly fields: readonly IcebergField[] }
  | { readonly type: "list"; readonly element: IcebergType }
  | { readonly type: "map"; readonly key: IcebergType; readonly value: IcebergType };

interface IcebergField {
  readonly id: number;
  readonly name: string;
  readonly type: IcebergType;
  readonly "initial-default"?: unknown;
}

export interface IcebergSchema {
  readonly "schema-id"?: number;
  readonly fields: readonly IcebergField[];
}

interface MappedField {
  readonly "field-id"?: number;
  readonly names: readonly string[];
  readonly fields?: readonly MappedField[];
}

const primitive = primitives({
  int: t.INT32,
  time: t.timeType("us"),
  timestamp: t.timestampType("us"),
  timestamptz: t.timestampType("us", "UTC"),
  timestamp_ns: t.timestampType("ns"),
  timestamptz_ns: t.timestampType("ns", "UTC"),
  uuid: t.BINARY,
  fixed: t.BINARY,
  unknown: t.NULL,
});

/** `nameMapping` finds the fields of files that were written without IDs, and added later. */
export function columnsOf(
  fields: readonly IcebergField[],
  nameMapping: string | undefined,
): TableColumn[] {
  const mapped: MappedField[] = JSON.parse(nameMapping ?? "[]");
  for (const field of mapped) mapped.push(...(field.fields ?? []));
  const names = new Map(mapped.map((field) => [field["field-id"], field.names]));

  const fieldColumn = (field: IcebergField, depth: number): TableColumn => {
    const column = typeColumn(field.name, field.type, depth);
    const storedNames = nameMapping === undefined ? undefined : (names.get(field.id) ?? []);
    const initial = defaultOf(column, field["initial-default"] ?? null);
    return { ...column, id: field.id, storedNames, initial };
  };
  const typeColumn = (name: string, type: IcebergType, depth: number): TableColumn => {
    checkNesting(depth);
    if (typeof type === "string") return primitive(name, type.replace(/^fixed\[.*/, "fixed"));
    const part = (inner: IcebergType): TableColumn => typeColumn(name, inner, depth + 1);
    if (type.type === "list") return nestedColumn(name, "list", [part(type.element)]);
    if (type.type === "map") return nestedColumn(name, "map", [part(type.key), part(type.value)]);
    const children = type.fields.map((field) => fieldColumn(field, depth + 1));
    return nestedColumn(name, "struct", children);
  };
  return fields.map((field) => fieldColumn(field, 0));
}

function defaultOf({ name, type, children }: TableColumn, json: unknown): Value {
  if (json === null) return null;
  if (type.kind === "binary") return fromHex(String(json));
  if (typeof json !== "object") return castValue(String(json), t.UTF8, type);
  // A struct's default is empty, and stands for those of its fields.
  if (type.kind === "struct" && Object.keys(json).length === 0)
    return children.map((child) => child.initial ?? null);
  throw new UnsupportedError(`The default value of ${quote(name)} is nested, which is not read.`);
}

/** Bytes are written in hexadecimal, and a UUID with dashes too. */
export function fromHex(text: string): Uint8Array {
  return new Uint8Array(Buffer.from(text.replaceAll("-", ""), "hex"));
}
