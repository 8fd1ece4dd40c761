import { type Column, structColumn } from "../../columns/column.js";
import { simplifyValidity } from "../../columns/validity.js";
import { fromValues } from "../../columns/values.js";
import type { DataType, Field } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { stringsOf, valuesOf } from "../text/fields.js";
import { takesStrings, textParser, valueReader } from "./readers.js";
import { type Entry, type Scanner, type Tag, TAGS } from "./scanner.js";
import { RecordError, Tokens } from "./tokens.js";

/** A column that is wanted, as the scanner finds it and as it is then decoded. */
export interface ColumnDecoder extends Entry {
  /** Of the rows last scanned. A RecordError if a value does not fit. */
  decode(scanner: Scanner): Column;
}

const STRING = TAGS.indexOf("string");

export function columnDecoder({ name, type }: Field, isInferred: boolean): ColumnDecoder {
  const children =
    type.kind === "struct"
      ? type.fields.map((field) => columnDecoder(field, isInferred))
      : undefined;
  const entry: ColumnDecoder = {
    name,
    tags: tagsOf(type, isInferred),
    isWanted: true,
    children,
    isOpen: !isInferred,
    decode(scanner) {
      const slot = scanner.select(entry);
      if (type.kind === "utf8") return stringsOf(slot);
      const { length, starts, stops, quoted: tags } = slot;
      if (children) {
        const fields = children.map((child) => child.decode(scanner));
        return structColumn(type, length, fields, simplifyValidity(tags.map(Math.sign)));
      }
      const tokens = new Tokens(scanner.bytes);
      const [read, parse] = [valueReader(type, isInferred), textParser(type, isInferred)];
      const general = (row: number): Value => {
        if (tags[row] === 0) return null;
        tokens.at = starts[row];
        if (tags[row] !== STRING) return read(tokens);
        const value = parse(scanner.bytes.toString("utf8", starts[row], stops[row]));
        if (value === undefined) throw new RecordError("a string does not fit", starts[row]);
        return value;
      };
      if (type.kind === "list" || type.kind === "map")
        return fromValues(
          type,
          Array.from(tags, (_, row) => general(row)),
        );
      return valuesOf(slot, { type, decimal: ".", dateOrder: null }, general);
    },
  };
  return entry;
}

function tagsOf(type: DataType, isInferred: boolean): readonly Tag[] {
  if (type.kind === "utf8") return TAGS;
  if (type.kind === "list") return ["array"];
  if (type.kind === "struct" || type.kind === "map") return ["object"];
  const own: Tag[] = type.kind === "boolean" ? ["boolean"] : ["whole", "long", "fraction"];
  return takesStrings(type, isInferred) ? ["string", ...own] : own;
}
