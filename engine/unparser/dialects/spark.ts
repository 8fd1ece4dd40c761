import { formatDecimal } from "../../../values/decimal.js";
import type { DataType, DecimalType, FloatType, IntType } from "../../types/data-type.js";
import { Dialect, type Feature, type Unnested } from "../dialect.js";
import { nested, type Template } from "../term.js";

const INTEGER_SUFFIXES = { 8: "Y", 16: "S", 32: "", 64: "L" };
/** When a result would pass 38 digits, Spark rounds it, but never to fewer decimals than this. */
const SAFE_SCALE = 6;

/** For Spark 4 in ANSI mode, with UTC as the session's time zone. */
export class Spark extends Dialect {
  readonly name = "spark";
  readonly title = "Spark";
  override readonly foldsNames = true;
  override readonly lacks = new Set<Feature>([
    "A GROUPS window frame",
    "A RANGE frame with months on one side only",
    "A statistic of distinct pairs",
    "A distinct aggregate over a window",
    "A filter on an aggregate over a window",
    "A recursive query that drops repeated rows",
    "The total of no rows in a grouping set",
  ]);

  // Before it parses a statement, Spark replaces `${…}` by settings and environment variables,
  // also between quotes.

  override identifier(name: string): string {
    if (name.includes("\0")) this.refuseName(name);
    if (name.includes("${")) this.refuseName(name, "Spark would read a variable in it. ");
    return `\`${name.replaceAll("`", "``")}\``;
  }

  override string(text: string): string {
    const escaped = text.replace(/[\\']/g, "\\$&").replaceAll("${", "$\\u007B");
    return `'${escaped.replaceAll("\0", "\\u0000")}'`;
  }

  override number(digits: string, type: IntType | FloatType): string | undefined {
    if (type.kind === "float") return type.bits === 64 ? `${digits}D` : undefined;
    return type.signed ? digits + INTEGER_SUFFIXES[type.bits] : undefined;
  }

  override list(items: readonly string[]): string {
    return `array(${items.join(", ")})`;
  }

  override map(keys: string, values: string): string {
    return `map_from_arrays(${keys}, ${values})`;
  }

  protected override findType(type: DataType): string | undefined {
    switch (type.kind) {
      case "null":
        return "VOID";
      case "int":
        return type.signed && type.bits === 8 ? "TINYINT" : super.findType(type);
      case "utf8":
        return "STRING";
      case "binary":
        return "BINARY";
      case "time":
        return undefined;
      case "timestamp":
        return type.timezone === null ? "TIMESTAMP_NTZ" : "TIMESTAMP_LTZ";
      case "duration":
        return "INTERVAL DAY TO SECOND";
      case "list":
        return `ARRAY<${this.typeName(type.item)}>`;
      case "struct": {
        const fields = type.fields.map(
          (field) => `${this.identifier(field.name)}: ${this.typeName(field.type)}`,
        );
        return `STRUCT<${fields.join(", ")}>`;
      }
      case "map":
        return `MAP<${this.typeName(type.key)}, ${this.typeName(type.value)}>`;
      default:
        return super.findType(type);
    }
  }

  override hasInteger({ signed }: IntType): boolean {
    return signed;
  }

  override fail(message: string, value: Template, type: DataType): Template {
    const raise = `raise_error(${this.string(`${message}: `)} || CAST(${value} AS STRING))`;
    return `CASE WHEN ${nested(value)} IS NOT NULL THEN ${this.cast(raise, type)} END`;
  }

  /** `div` gives 64 bits, and `/` rounds, so the remainder is taken away first. */
  override quotient(a: Template, b: Template, wide: boolean): Template {
    const [x, y] = [a, b].map(nested);
    return wide ? `CAST((${x} - ${x} % ${y}) / ${y} AS DECIMAL(38, 0))` : `${x} div ${y}`;
  }

  override unscaled(value: Template, scale: number, digits: number): Template {
    if (scale > SAFE_SCALE) return `CAST(concat(${value}, 'E${digits}') AS DECIMAL(38, 0))`;
    return `CAST(${super.unscaled(value, scale, digits)} AS DECIMAL(38, 0))`;
  }

  override scaled(value: Template, type: DecimalType): Template {
    if (type.scale <= SAFE_SCALE) return super.scaled(value, type);
    return this.cast(`concat(CAST(${value} AS DECIMAL(38, 0)), 'E-${type.scale}')`, type);
  }

  override keepsDecimals({ precision, scale }: DecimalType): boolean {
    return precision < 38 || scale <= SAFE_SCALE;
  }

  /** `floor` and `ceil` give a BIGINT, and so cannot hold every whole double. */
  override truncated(value: Template): Template {
    const x = nested(value);
    return `CASE WHEN abs(${x}) < 1D THEN ${x} * 0D WHEN abs(${x}) < 1E18 THEN ${x} - ${x} % 1D ELSE ${x} END`;
  }

  override toMicros(value: Template, type: DataType): Template {
    if (type.kind === "timestamp") return `unix_micros(CAST(${value} AS TIMESTAMP_LTZ))`;
    return `CAST(CAST(${value} AS DECIMAL(19, 6)) * 1000000 AS BIGINT)`;
  }

  override micros(count: Template): Template {
    return `CAST(CAST(${count} AS DECIMAL(19, 0)) * 0.000001 AS INTERVAL DAY TO SECOND)`;
  }

  override interval(count: bigint, unit: "MONTH" | "DAY" | "MICROSECOND"): Template {
    if (unit !== "MICROSECOND") return `INTERVAL '${count}' ${unit}`;
    return `INTERVAL '${formatDecimal(count, 6)}' SECOND`;
  }

  override wallClock(instant: Template, zone: Template): Template {
    return `convert_timezone('UTC', ${zone}, CAST(${instant} AS TIMESTAMP_NTZ))`;
  }

  override fromUtc(clock: Template): Template {
    return `CAST(${clock} AS TIMESTAMP_LTZ)`;
  }

  override daysBetween(later: Template, earlier: Template): Template {
    return `datediff(${later}, ${earlier})`;
  }

  override element(list: string, position: string): string {
    return `try_element_at(${list}, ${position})`;
  }

  override transform(list: string, params: readonly string[], body: string): string {
    return `transform(${list}, ${this.lambda(params, body)})`;
  }

  override lambda(params: readonly string[], body: string): string {
    return params.length === 1 ? `${params[0]} -> ${body}` : super.lambda(params, body);
  }

  override lambdaPosition(name: string): string {
    return `(${name} + 1L)`;
  }

  override positions(count: string): string {
    return `sequence(1, ${count})`;
  }

  override unnest(columns: readonly Unnested[]): string[] {
    const lists = columns.map(({ list }) => list).join(", ");
    const aliases = columns.map(({ alias }) => alias).join(", ");
    if (columns.length === 1) return [`explode(${lists}) AS ${aliases}`];
    return [`inline(arrays_zip(${lists})) AS (${aliases})`];
  }
}
