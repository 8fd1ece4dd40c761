import type { DataType, FloatType, IntType } from "../../types/data-type.js";
import { Dialect } from "../dialect.js";
import { nested, type Template } from "../term.js";

const INTEGERS = { 8: "TINYINT", 16: "SMALLINT", 32: "INTEGER", 64: "BIGINT" };

export class DuckDb extends Dialect {
  readonly name = "duckdb";
  readonly title = "DuckDB";
  override readonly foldsNames = true;
  override readonly semiJoinPrefix = "";
  override readonly wideInteger = "HUGEINT";

  override binary(hex: string): string {
    return `unhex('${hex}')`;
  }

  /** A bare integer takes the type of whatever it meets, so it always has a cast. */
  override number(digits: string, type: IntType | FloatType): string | undefined {
    if (type.kind === "int" || type.bits !== 64) return undefined;
    return digits.includes("e") ? digits : `${digits}e0`;
  }

  override struct(names: readonly string[], values: readonly string[]): string {
    const fields = names.map((name, k) => `${this.identifier(name)} := ${values[k]}`);
    return `struct_pack(${fields.join(", ")})`;
  }

  protected override findType(type: DataType): string | undefined {
    switch (type.kind) {
      case "int":
        return (type.signed ? "" : "U") + INTEGERS[type.bits];
      case "binary":
        return "BLOB";
      case "list":
        return `${this.typeName(type.item)}[]`;
      case "struct": {
        const fields = type.fields.map(
          (field) => `${this.identifier(field.name)} ${this.typeName(field.type)}`,
        );
        return fields.length > 0 ? `STRUCT(${fields.join(", ")})` : undefined;
      }
      case "map":
        return `MAP(${this.typeName(type.key)}, ${this.typeName(type.value)})`;
      default:
        return super.findType(type);
    }
  }

  override hasInteger(): boolean {
    return true;
  }

  override matches(text: Template, pattern: Template): Template {
    return `regexp_matches(${text}, ${pattern})`;
  }

  override quotient(a: Template, b: Template): Template {
    return `${nested(a)} // ${nested(b)}`;
  }

  /** Through text, since a product would need room for the decimals as well. */
  override unscaled(value: Template, scale: number, digits: number): Template {
    const bare = scale === 0 ? value : `replace(CAST(${value} AS VARCHAR), '.', '')`;
    return super.unscaled(`CAST(${bare} AS HUGEINT)`, 0, digits - scale);
  }

  override toMicros(value: Template): Template {
    return `epoch_us(${value})`;
  }

  override micros(count: Template): Template {
    return `to_microseconds(${count})`;
  }

  override listLength(list: string): string {
    return `len(${list})`;
  }

  override lambda(params: readonly string[], body: string): string {
    return `lambda ${params.join(", ")}: ${body}`;
  }
}
