import { checkFlag } from "../arguments.js";
import { quote } from "../errors.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { cellTexts, fileFormatter, joinRows } from "./cell-texts.js";
import type { WriteContext, Writer } from "./encoder.js";
import type { JsonWriteOptions } from "./options.js";

type Format = (value: Value) => string;

export const writer: Writer<JsonWriteOptions> = {
  options: ["array", "compression"],
  isText: true,
  prepare(options, context) {
    const isArray = checkFlag("array", options.array, false);
    const formats = context.fields.map(({ name, type }) => jsonFormatter(type, name, context));
    const keys = context.fields.map(
      ({ name }, k) => `${k === 0 ? "{" : ","}${JSON.stringify(name)}:`,
    );
    return () => {
      let rows = 0;
      return {
        write({ length, columns }) {
          const cells = columns.map((column, k) => cellTexts(column, formats[k]));
          return joinRows(length, (row) => {
            let text = !isArray ? "" : rows++ === 0 ? "[\n" : ",\n";
            for (let k = 0; k < keys.length; k++) text += keys[k] + cells[k][row];
            return text + (isArray ? "}" : "}\n");
          });
        },
        finish: () => (isArray ? [rows === 0 ? "[]\n" : "\n]\n"] : []),
      };
    };
  },
};

/** Writes a column's values as JSON. Integers and decimals keep all their digits. */
export function jsonFormatter(type: DataType, column: string, context: WriteContext): Format {
  const format = presentFormatter(type, column, context);
  return (value) => (value === null ? "null" : format(value));
}

function presentFormatter(type: DataType, column: string, context: WriteContext): Format {
  const inner = (child: DataType): Format => jsonFormatter(child, column, context);
  const plain = fileFormatter(type);
  switch (type.kind) {
    case "boolean":
    case "int":
    case "decimal":
      return plain;
    case "float":
      return (value) => {
        if (Number.isFinite(value)) return plain(value);
        context.warn(
          "not finite",
          `Column ${quote(column)} has ${plain(value)}, which JSON lacks. Such values are written as null.`,
        );
        return "null";
      };
    case "list": {
      const item = inner(type.item);
      return (items) => `[${(items as Value[]).map(item).join(",")}]`;
    }
    case "struct": {
      const fields = type.fields.map(
        (field) => [JSON.stringify(field.name), inner(field.type)] as const,
      );
      return (values) =>
        `{${fields.map(([key, format], k) => `${key}:${format((values as Value[])[k])}`).join(",")}}`;
    }
    case "map": {
      const [key, value] = [fileFormatter(type.key), inner(type.value)];
      return (entries) =>
        `{${(entries as Value[][]).map((entry) => `${JSON.stringify(key(entry[0]))}:${value(entry[1])}`).join(",")}}`;
    }
    default:
      return (value) => JSON.stringify(plain(value));
  }
}
