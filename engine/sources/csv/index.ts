import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { fromValues } from "../../columns/values.js";
import { PlanError, quote } from "../../errors.js";
import { castColumn } from "../../functions/cast/index.js";
import { BOOLEAN, FLOAT64, INT64, UTF8 } from "../../types/data-type.js";
import { MemorySource } from "../memory.js";
import type { TableSource } from "../table-source.js";

const SHAPES = [
  [/^-?(0|[1-9]\d{0,17})$/, INT64],
  [/^-?(0|[1-9]\d{0,17})(\.\d+)?(e[+-]?\d+)?$/i, FLOAT64],
  [/^(true|false)$/i, BOOLEAN],
] as const;

/** A comma-separated UTF-8 file with a header. */
export function csvSource(path: string): TableSource {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (cause) {
    throw new PlanError(`Cannot read ${quote(path)}. Check the path.`, { cause });
  }
  const [names, ...rows] = parse(bytes, { bom: true, skip_empty_lines: true });
  const columns = names.map((_, k) => {
    const texts = rows.map((row) => row[k] || null);
    const shape = SHAPES.find(([pattern]) => texts.every((text) => !text || pattern.test(text)));
    return castColumn(fromValues(UTF8, texts), shape?.[1] ?? UTF8);
  });
  const fields = names.map((name, k) => ({ name, type: columns[k].type }));
  return new MemorySource(fields, [{ length: rows.length, columns }]);
}
