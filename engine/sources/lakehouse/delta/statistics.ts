import { castValue } from "../../../cast/index.js";
import { ExecutionError, quote, UnsupportedError } from "../../../errors.js";
import { UTF8 } from "../../../types/data-type.js";
import { typeName } from "../../../types/type-name.js";
import { toExact, type Value } from "../../../types/value.js";
import type { Summary } from "../../files/pruning.js";
import { parseExactly } from "../records.js";
import type { FileAction } from "./actions.js";
import type { DeltaColumn } from "./schema.js";

/** A file's statistics, with each number as its text. */
export interface FileStatistics {
  readonly numRecords?: string;
  readonly minValues?: Readonly<Record<string, unknown>>;
  readonly maxValues?: Readonly<Record<string, unknown>>;
  readonly nullCount?: Readonly<Record<string, unknown>>;
}

/** Some writers pass decimals through a double, which keeps this many digits. */
const DOUBLE_DIGITS = 15;

export function partitionValue(file: FileAction, column: DeltaColumn): Value {
  const { name, type, physicalName } = column;
  const values = file.partitionValues ?? {};
  const text = Object.hasOwn(values, physicalName) ? values[physicalName] : null;
  if (!text) return null;
  // Writers disagree on how to spell bytes.
  if (type.kind === "binary")
    throw new UnsupportedError(`The partition column ${quote(name)} is binary, which is not read.`);
  const value = castValue(text, UTF8, type, true);
  if (value !== null) return value;
  throw new ExecutionError(
    `The log gives ${quote(name)} the value ${quote(text)} for ${quote(file.path)}, which is not ${typeName(type)}.`,
  );
}

/** Statistics only save work, so those that cannot be parsed are done without. */
export function statisticsOf({ stats }: FileAction): FileStatistics {
  try {
    return parseExactly<FileStatistics | null>(stats ?? "{}", () => true) ?? {};
  } catch {
    return {};
  }
}

export function summarise(statistics: FileStatistics, column: DeltaColumn): Summary {
  // A list's or a map's count is not of its own nulls with every writer.
  const nulls = column.children.length === 0 && statistics.nullCount?.[column.physicalName];
  return {
    bounds: boundsOf(statistics, column),
    mayHaveNulls: nulls !== "0",
    mayHaveValues: typeof nulls !== "string" || nulls !== statistics.numRecords,
  };
}

function boundsOf(statistics: FileStatistics, column: DeltaColumn): Summary["bounds"] {
  const { type, physicalName, isWidened } = column;
  const isInexact = type.kind === "decimal" && type.precision > DOUBLE_DIGITS;
  if (isWidened || isInexact || type.kind === "binary" || column.children.length > 0) return;
  const [least, greatest] = [statistics.minValues, statistics.maxValues].map((values) => {
    const text = values?.[physicalName];
    return typeof text === "string" ? castValue(text, UTF8, type, true) : null;
  });
  if (least === null || greatest === null) return undefined;
  // NaN is greater than every number, but bounds may leave it out.
  if (type.kind === "float") return Number.isNaN(least) ? undefined : [least, NaN];
  // Text is cut to a prefix, and timestamps to milliseconds.
  if (type.kind === "utf8") return [least, `${greatest}\u{10ffff}\u{10ffff}`];
  if (type.kind !== "timestamp") return [least, greatest];
  return [toExact(BigInt(least as number) - 999n), toExact(BigInt(greatest as number) + 999n)];
}
