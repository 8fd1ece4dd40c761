import { quote } from "../errors.js";
import * as t from "../types/data-type.js";
import type { DataType, IntType } from "../types/data-type.js";
import { sameType, typeName } from "../types/type-name.js";
import { Refusal } from "./refusal.js";
import { nested, type Template, type Term } from "./term.js";

/** The engines that `toSql` writes for. */
export type SqlDialect = "datafusion" | "duckdb" | "postgres" | "spark";

/** A column of a SELECT list that turns lists into rows. */
export interface Unnested {
  readonly list: string;
  readonly alias: string;
}

/** Standard SQL. A dialect overrides what its engine spells, or means, differently. */
export abstract class Dialect {
  abstract readonly name: SqlDialect;
  /** The engine's name, for messages. */
  abstract readonly title: string;
  /** The engine has Fusebook's types, operators and functions, so they are written as they are. */
  readonly isNative: boolean = false;
  /** Whether two names that differ only in case are the same name, even in quotes. */
  readonly foldsNames: boolean = false;
  /** What comes before `SEMI JOIN` and `ANTI JOIN`; null if it has neither. */
  readonly semiJoinPrefix: string | null = "LEFT ";
  /** What its SQL lacks. */
  readonly lacks: ReadonlySet<Feature> = new Set();

  refuse(subject: string, advice?: string): never {
    throw new Refusal(subject, this.title, advice);
  }

  need(feature: Feature): void {
    if (this.lacks.has(feature)) this.refuse(feature);
  }

  // Names and literals

  identifier(name: string): string {
    if (name === "" || name.includes("\0")) this.refuseName(name);
    return `"${name.replaceAll('"', '""')}"`;
  }

  protected refuseName(name: string, why = ""): never {
    return this.refuse(`The name ${quote(name)}`, `${why}Give it another with an alias.`);
  }

  string(text: string): string {
    // A NUL character would end the statement.
    const parts = text.split("\0").map((part) => `'${part.replaceAll("'", "''")}'`);
    return parts.length === 1 ? parts[0] : `concat(${parts.join(", chr(0), ")})`;
  }

  binary(hex: string): string {
    return `X'${hex}'`;
  }

  /** A literal that has this type with no cast, if there is one. The digits are those of JavaScript. */
  number(digits: string, type: IntType | t.FloatType): string | undefined {
    return sameType(type, t.INT32) && !digits.startsWith("-") ? digits : undefined;
  }

  list(items: readonly string[]): string {
    return `[${items.join(", ")}]`;
  }

  /** The names are not yet quoted. */
  struct(names: readonly string[], values: readonly string[]): string {
    const fields = names.map((name, k) => `${this.string(name)}, ${values[k]}`);
    return `named_struct(${fields.join(", ")})`;
  }

  map(keys: string, values: string): string {
    return `map(${keys}, ${values})`;
  }

  // Types

  /** The engine's name for a type that holds every value of this one; undefined if it has none. */
  protected findType(type: DataType): string | undefined {
    switch (type.kind) {
      case "null":
      case "boolean":
        return "BOOLEAN";
      case "utf8":
        return "VARCHAR";
      case "int": {
        const bits = type.signed ? Math.max(type.bits, 16) : type.bits * 2;
        return { 16: "SMALLINT", 32: "INTEGER", 64: "BIGINT" }[bits] ?? "DECIMAL(20, 0)";
      }
      case "float":
        return { 16: undefined, 32: "REAL", 64: "DOUBLE" }[type.bits];
      case "decimal":
        if (type.scale < 0 || type.precision > 38) return undefined;
        return `DECIMAL(${type.precision}, ${type.scale})`;
      case "date":
        return type.unit === "day" ? "DATE" : undefined;
      case "time":
        return "TIME";
      case "timestamp":
        return type.timezone === null ? "TIMESTAMP" : "TIMESTAMPTZ";
      case "duration":
        return "INTERVAL";
      default:
        return undefined;
    }
  }

  typeName(type: DataType): string {
    return this.findType(type) ?? this.refuse(`The type ${typeName(type)}`);
  }

  /** Whether the engine has this very integer type, and so reports its overflows itself. */
  hasInteger({ signed, bits }: IntType): boolean {
    return signed && bits > 8;
  }

  cast(value: string, type: DataType, safe = false): string {
    return `${safe ? "TRY_CAST" : "CAST"}(${value} AS ${this.typeName(type)})`;
  }

  /** A column of the result, if its type must be stated once more. */
  result(term: Term, _type: DataType): Term {
    return term;
  }

  /** A value that sorts as in Fusebook. */
  ordered(value: string, _type: DataType): string {
    return value;
  }

  // Pieces that functions and casts are built from

  /** `body`, in which `name` stands for `value`, so that a long value is written only once. */
  let(name: string, value: string, body: string): string {
    return this.element(this.transform(this.list([value]), [name], body), "1");
  }

  /** Raises an error when it is reached, unless `value` is null. It stands in for a `type`. */
  fail(message: string, value: Template, _type: DataType): Template {
    return `error(${this.string(`${message}: `)} || ${this.cast(value, t.UTF8)})`;
  }

  /** Whether a regular expression, as a literal, matches anywhere. */
  matches(text: Template, pattern: Template): Template {
    return `regexp_like(${text}, ${pattern})`;
  }

  /** An integer type of at least 38 digits. */
  readonly wideInteger: string = "DECIMAL(38, 0)";

  /** Of two integers, toward zero. `wide` says that they may not fit 64 bits. */
  quotient(a: Template, b: Template, wide: boolean): Template {
    return wide ? `div(${a}, ${b})` : `${nested(a)} / ${nested(b)}`;
  }

  /** A decimal of this scale times ten to the power `digits`, which is no less, as a wide integer. */
  unscaled(value: Template, _scale: number, digits: number): Template {
    return digits === 0 ? value : `${nested(value)} * 1${"0".repeat(digits)}`;
  }

  /** The decimal that has this wide integer as its digits. */
  scaled(value: Template, type: t.DecimalType): Template {
    if (type.scale === 0) return this.cast(value, type);
    return this.cast(`CAST(${value} AS DECIMAL(38, 0)) * 0.${"1".padStart(type.scale, "0")}`, type);
  }

  /** Whether the engine's own sum, product or remainder keeps all decimals of such a result. */
  keepsDecimals(_result: t.DecimalType): boolean {
    return true;
  }

  /** A Float64 without its fraction. */
  truncated(value: Template): Template {
    return `trunc(${value})`;
  }

  /** Microseconds since the epoch, or in a duration, as an Int64. */
  toMicros(value: Template, _type: DataType): Template {
    return `CAST(extract(epoch FROM ${value}) * 1000000 AS BIGINT)`;
  }

  /** The duration of so many microseconds. */
  micros(count: Template): Template {
    return `CAST(CAST(${count} AS TEXT) || ' microseconds' AS INTERVAL)`;
  }

  /** A constant step in time. Only one of its parts is not zero. */
  interval(count: bigint, unit: "MONTH" | "DAY" | "MICROSECOND"): Template {
    return `INTERVAL '${count} ${unit.toLowerCase()}s'`;
  }

  /** What the clocks of a named zone show at an instant. */
  wallClock(instant: Template, zone: Template): Template {
    return `timezone(${zone}, ${instant})`;
  }

  /** The instant at which UTC's clock shows this. */
  fromUtc(clock: Template): Template {
    return `timezone('UTC', ${clock})`;
  }

  daysBetween(later: Template, earlier: Template): Template {
    return `${nested(later)} - ${nested(earlier)}`;
  }

  listLength(list: string): string {
    return `cardinality(${list})`;
  }

  /** The item at a position from 1, which is within the list or past its end. */
  element(list: string, position: string): string {
    return `(${list})[${position}]`;
  }

  lambda(params: readonly string[], body: string): string {
    return `(${params.join(", ")}) -> ${body}`;
  }

  /** A lambda's second parameter, as an Int64 that counts from 1. */
  lambdaPosition(name: string): string {
    return name;
  }

  transform(list: string, params: readonly string[], body: string): string {
    return `array_transform(${list}, ${this.lambda(params, body)})`;
  }

  /** The list 1, 2, … up to a positive count. */
  positions(count: string): string {
    return `generate_series(1, ${count})`;
  }

  /** The part of a SELECT list that gives the items of lists side by side. None of them is null. */
  unnest(columns: readonly Unnested[]): string[] {
    return columns.map(({ list, alias }) => `unnest(${list}) AS ${alias}`);
  }
}

/** Each reads as the subject of a refusal. */
export type Feature =
  | "A GROUPS window frame"
  | "A distinct aggregate over a window"
  | "A filter on an aggregate over a window"
  | "Ignoring nulls in a window function"
  | "A full join without equal keys"
  | "A recursive query that drops repeated rows"
  | "A subquery that may give several rows"
  | "A try_cast from text"
  | "A lambda"
  | "A RANGE frame with months on one side only"
  | "A statistic of distinct pairs"
  | "EXISTS or IN as a value, on more than equal keys,"
  | "Two result columns with one name"
  | "The total of no rows in a grouping set";
