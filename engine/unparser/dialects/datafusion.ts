import type { DataType, FloatType, IntType } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import { Dialect, type Feature } from "../dialect.js";

const SQL_NAMES = new Map([
  ["Boolean", "BOOLEAN"],
  ["Int8", "TINYINT"],
  ["Int16", "SMALLINT"],
  ["Int32", "INTEGER"],
  ["Int64", "BIGINT"],
  ["Float32", "REAL"],
  ["Float64", "DOUBLE"],
  ["Date32", "DATE"],
]);

export class DataFusion extends Dialect {
  readonly name = "datafusion";
  readonly title = "DataFusion";
  override readonly isNative = true;
  override readonly lacks = new Set<Feature>([
    "A lambda",
    "EXISTS or IN as a value, on more than equal keys,",
    "A subquery that may give several rows",
    "Two result columns with one name",
  ]);

  override number(digits: string, type: IntType | FloatType): string | undefined {
    if (type.bits !== 64) return undefined;
    if (type.kind === "int") return type.signed ? digits : undefined;
    return /[.e]/.test(digits) ? digits : `${digits}.0`;
  }

  /** Arrow's names, as `arrow_cast` reads them. */
  protected override findType(type: DataType): string {
    return typeName(type);
  }

  override cast(value: string, type: DataType, safe = false): string {
    const name = typeName(type);
    const sqlName = SQL_NAMES.get(name);
    if (sqlName) return `${safe ? "TRY_CAST" : "CAST"}(${value} AS ${sqlName})`;
    return `${safe ? "arrow_try_cast" : "arrow_cast"}(${value}, ${this.string(name)})`;
  }

  override listLength(list: string): string {
    return `array_length(${list})`;
  }
}
