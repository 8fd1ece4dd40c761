import { quote } from "../../errors.js";
import { rangeTest } from "../../cast/exact.js";
import { floatRounder } from "../../cast/floats.js";
import { type DataType, type Field, type MapType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import { fieldParser } from "../csv/column-spec.js";
import { excerpt } from "../files/input-file.js";
import { losesDigits } from "../text/whole-numbers.js";
import { CLOSE_ARRAY, CLOSE_OBJECT, type Kind, RecordError, type Tokens } from "./tokens.js";

/** Reads the next value as a type; a RecordError if it does not fit. */
export type ValueReader = (tokens: Tokens) => Value;

type KindReader = (tokens: Tokens, kind: Kind) => Value | undefined;

/** A type that was inferred takes only values of its own kind, and an inferred struct no new keys. */
export function valueReader(type: DataType, isInferred: boolean): ValueReader {
  const read = kindReader(type, isInferred);
  return (tokens) => {
    const kind = tokens.kind();
    if (kind === "null") return tokens.literal();
    const start = tokens.at;
    const value = read(tokens, kind);
    if (value !== undefined) return value;
    tokens.at = start;
    const text =
      kind === "string"
        ? `the string ${excerpt(tokens.rawValue().slice(1, -1))}`
        : excerpt(tokens.rawValue());
    const remedy = isInferred
      ? ", the type that samples of the file gave. Set the column's type with the option types"
      : ". Give it another type; Utf8 takes any value";
    throw new RecordError(`${text} does not fit ${typeName(type)}${remedy}`, start);
  };
}

function kindReader(type: DataType, isInferred: boolean): KindReader {
  switch (type.kind) {
    case "utf8":
      return (tokens, kind) => (kind === "string" ? stringOf(tokens) : tokens.rawValue());
    case "list": {
      const item = valueReader(type.item, isInferred);
      return (tokens, kind) => {
        if (kind !== "array") return undefined;
        const items: Value[] = [];
        while (tokens.more(CLOSE_ARRAY, items.length === 0)) items.push(item(tokens));
        return items;
      };
    }
    case "struct": {
      const read = objectReader(
        type.fields,
        type.fields.map((field) => valueReader(field.type, isInferred)),
        isInferred,
      );
      return (tokens, kind) =>
        kind === "object"
          ? read(
              tokens,
              type.fields.map(() => null),
            )
          : undefined;
    }
    case "map":
      return mapReader(type);
    default:
      return scalarReader(type, isInferred);
  }
}

function stringOf(tokens: Tokens): string {
  tokens.string();
  return tokens.text();
}

/** Reads text as a CSV field would be, so that dates and numbers may come as strings. */
export function textParser(
  type: DataType,
  isInferred: boolean,
): (text: string) => Value | undefined {
  return fieldParser({
    name: "",
    type,
    isInferred,
    decimal: ".",
    thousands: "",
    currency: "",
    dateOrder: null,
  });
}

/** Of the types that are inferred, only dates come from strings. */
export function takesStrings(type: DataType, isInferred: boolean): boolean {
  return !isInferred || type.kind === "date" || type.kind === "timestamp";
}

function scalarReader(type: DataType, isInferred: boolean): KindReader {
  const parse = textParser(type, isInferred);
  const round = type.kind === "float" ? floatRounder(type) : undefined;
  // A whole number is a count of a temporal type's units.
  const isCount = ["int", "date", "time", "timestamp", "duration"].includes(type.kind);
  const isText = takesStrings(type, isInferred);
  const fits = isCount ? rangeTest(type) : undefined;
  return (tokens, kind) => {
    if (kind === "boolean") return type.kind === "boolean" ? tokens.literal() : undefined;
    if (kind === "string") return isText ? parse(stringOf(tokens)) : undefined;
    if (kind !== "number" || type.kind === "boolean" || (isText && isInferred)) return undefined;
    const value = tokens.number();
    const isSafe = Math.abs(value) <= Number.MAX_SAFE_INTEGER;
    if (round)
      return !isSafe && isInferred && tokens.isWhole && losesDigits(tokens.text())
        ? undefined
        : round(value);
    if (!fits || !tokens.isWhole) return parse(tokens.text());
    const whole = isSafe ? value + 0 : BigInt(tokens.text());
    return fits(whole) ? whole : undefined;
  };
}

function mapReader(type: MapType): KindReader {
  const [parseKey, readValue] = [textParser(type.key, false), valueReader(type.value, false)];
  return (tokens, kind) => {
    if (kind !== "object") return undefined;
    const entries: Value[] = [];
    while (tokens.more(CLOSE_OBJECT, entries.length === 0)) {
      tokens.key();
      const key = type.key.kind === "utf8" ? tokens.text() : parseKey(tokens.text());
      if (key === undefined) return undefined;
      entries.push([key, readValue(tokens)]);
    }
    return entries;
  };
}

/** Reads an object's members into `values`, by field. A field without a reader is passed over. */
export function objectReader(
  fields: readonly Pick<Field, "name">[],
  readers: readonly (ValueReader | undefined)[],
  refusesNewKeys: boolean,
): (tokens: Tokens, values: Value[]) => Value[] {
  const spellings = fields.map(({ name }) => Buffer.from(name));
  const positions = new Map(fields.map(({ name }, k) => [name, k]));
  return (tokens, values) => {
    // Keys mostly come in one order, and then none need become a string.
    for (let isFirst = true, k = 0; tokens.more(CLOSE_OBJECT, isFirst); isFirst = false, k++) {
      tokens.key();
      if (k >= fields.length || !tokens.lastIs(spellings[k]))
        k = positions.get(tokens.text()) ?? -1;
      if (k < 0 && refusesNewKeys) {
        throw new RecordError(
          `the key ${quote(tokens.text())} was not in the samples that gave the columns. Name it in the option types, or give a schema`,
          tokens.start,
        );
      }
      const read = k < 0 ? undefined : readers[k];
      try {
        if (read) values[k] = read(tokens);
        else tokens.skipValue();
      } catch (error) {
        if (error instanceof RecordError && k >= 0) error.path.unshift(fields[k].name);
        throw error;
      }
    }
    return values;
  };
}
