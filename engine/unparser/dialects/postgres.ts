import { type DataType, INT32, UTF8 } from "../../types/data-type.js";
import { Dialect, type Feature } from "../dialect.js";
import type { Template, Term } from "../term.js";

/** PostgreSQL cuts a longer name short, with only a notice. */
const MAX_NAME_BYTES = 63;

export class Postgres extends Dialect {
  readonly name = "postgres";
  readonly title = "PostgreSQL";
  override readonly semiJoinPrefix = null;
  override readonly wideInteger = "NUMERIC";
  override readonly lacks = new Set<Feature>([
    "A distinct aggregate over a window",
    "Ignoring nulls in a window function",
    "A full join without equal keys",
    "A try_cast from text",
  ]);

  override identifier(name: string): string {
    if (Buffer.byteLength(name) <= MAX_NAME_BYTES) return super.identifier(name);
    return this.refuseName(name, `It is longer than ${MAX_NAME_BYTES} bytes. `);
  }

  /** An E string reads the same whatever `standard_conforming_strings` is. */
  override string(text: string): string {
    if (text.includes("\0")) this.refuse("Text with a NUL character");
    if (!text.includes("\\")) return super.string(text);
    return `E${super.string(text.replaceAll("\\", "\\\\"))}`;
  }

  override binary(hex: string): string {
    return `decode('${hex}', 'hex')`;
  }

  override list(items: readonly string[]): string {
    return `ARRAY${super.list(items)}`;
  }

  protected override findType(type: DataType): string | undefined {
    if (type.kind === "utf8") return "TEXT";
    if (type.kind === "binary") return "BYTEA";
    if (type.kind === "float" && type.bits === 64) return "DOUBLE PRECISION";
    // An array of arrays is a matrix, whose rows cannot differ in length or be taken out.
    if (type.kind === "list" && type.item.kind !== "list") return `${this.typeName(type.item)}[]`;
    return super.findType(type);
  }

  /** A CASE or a function forgets the precision and the scale of its numbers. */
  override result(term: Term, type: DataType): Term {
    return this.typeName(type).startsWith("DECIMAL") ? { text: this.cast(term.text, type) } : term;
  }

  override positions(count: string): string {
    return `ARRAY(SELECT ${super.positions(count)})`;
  }

  /** By bytes, whatever the database's locale. */
  override ordered(value: string, type: DataType): string {
    if (type.kind === "list") return this.ordered(value, type.item);
    return type.kind === "utf8" ? `${value} COLLATE "C"` : value;
  }

  /** The offset keeps the planner from copying the value back into each use. */
  override let(name: string, value: string, body: string): string {
    return `(SELECT ${body} FROM (SELECT ${value} AS ${name} OFFSET 0) AS ${name}_)`;
  }

  /** Plain SQL cannot raise an error, but a failed cast prints its text. */
  override fail(message: string, value: Template, type: DataType): Template {
    const text = `${this.string(`${message}: `)} || ${this.cast(value, UTF8)}`;
    return this.cast(this.cast(this.cast(text, INT32), UTF8), type);
  }
}
