import { DataType, type Table } from "apache-arrow";
import { type Cell, resolve, rowsOf } from "../values/cell.js";
import { escapeControlCodes } from "../../values/control-codes.js";
import { jsValue } from "../values/js-value.js";
import { zoneOffsetSeconds } from "../../values/time-zone.js";
import { plainText, printCell } from "../values/tokens.js";
import { familyOf, isNumeric, isTemporal } from "../values/type-name.js";

/** How Vega-Lite treats a field. */
export type Measure = "quantitative" | "temporal" | "nominal";

const maxLabelLength = 200;

export function measureOf(type: DataType): Measure {
  return isNumeric(type) ? "quantitative" : isTemporal(type) ? "temporal" : "nominal";
}

/** Rows as JSON, each column read in its own way. */
export function chartRows(
  table: Table,
  read: (cell: Cell, column: number) => unknown,
): Record<string, unknown>[] {
  const { names } = table.schema;
  return Array.from(rowsOf(table), (cells) =>
    Object.fromEntries(cells.map((cell, at) => [names[at], read(cell, at)])),
  );
}

/** A category's name. It is escaped because XML cannot hold control codes. Midnight is its day. */
export function labelOf(cell: Cell): string {
  if (!resolve(cell)) return "(null)";
  const text = escapeControlCodes(plainText(printCell(cell, maxLabelLength)));
  return isTemporal(cell.data.type) ? text.replace(/T00:00:00$/, "") : text;
}

/** A place on an axis, or null if it has none. A time is what its own zone's clocks show, as UTC. */
export function positionOf(cell: Cell): number | null {
  const value = jsValue(cell);
  const position = value === null ? NaN : Number(value);
  return Number.isFinite(position) ? wallClock(position, cell.data.type) : null;
}

export function wallClock(position: number, type: DataType): number {
  const zone = DataType.isTimestamp(type) && type.timezone;
  return zone ? position + 1000 * zoneOffsetSeconds(zone, Math.floor(position / 1000)) : position;
}

/** A value for the user's own specification. An integer that a number cannot hold is its digits. */
export function jsonOf(cell: Cell): unknown {
  const { type } = cell.data;
  if (!resolve(cell)) return null;
  if (familyOf(type) === "Boolean") return jsValue(cell);
  const isText = measureOf(type) === "nominal" || typeof jsValue(cell) === "bigint";
  return isText ? labelOf(cell) : positionOf(cell);
}
