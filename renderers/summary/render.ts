import { getFormatter } from "../formatter/current.js";
import { partsOf, printText } from "../html/content.js";
import { wrapOutput } from "../html/output.js";
import { fill } from "../html/templates.js";
import { drawFrame } from "../text-frame.js";
import { escapeControlCodes } from "../../values/control-codes.js";
import { formatFloat } from "../../values/float.js";
import { formatTimestamp } from "../../values/temporal.js";
import { plainText, type Printed } from "../values/tokens.js";
import type { Bin, ColumnProfile } from "./profile.js";

const headings = ["Column", "Type", "Nulls", "Distinct", "Min", "Max", "Mean", "Distribution"];
const blocks = " ▁▂▃▄▅▆▇█";
const barPixels = 28;
const histogramPixels = 160;
/** Enough for the longest number or timestamp, which must not be cut. */
const maxBoundLength = 80;

export function summaryText(rowCount: number, columns: readonly ColumnProfile[]): string {
  const rows = columns.map((column) => {
    const { name, type, nulls, distinct, min, max, mean, top } = facts(column, rowCount);
    const distribution = column.histogram
      ? heights(column.histogram, blocks.length - 1)
          .map((height) => blocks[height])
          .join("")
      : top.map(({ value, count }) => `${visible(value)} (${count})`).join(", ");
    const [low, high] = [min, max].map((bound) => (bound ? visible(bound) : ""));
    return [name, type, nulls, distinct, low, high, mean, distribution].map(escapeControlCodes);
  });
  return [`Summary(${shape(rowCount, columns)})`, ...drawFrame([headings], rows)].join("\n");
}

export function summaryHtml(rowCount: number, profiles: readonly ColumnProfile[]): string {
  const { maxWidth, maxHeight, customCss } = getFormatter();
  const columns = profiles.map((column) => {
    const { name, min, max, top, ...rest } = facts(column, rowCount);
    return {
      ...rest,
      name: partsOf(printText(name)),
      min: min && partsOf(min),
      max: max && partsOf(max),
      bars: column.histogram && bars(column.histogram, /^(Date|Timestamp)/.test(column.type)),
      top: top.map((entry) => ({ ...entry, value: partsOf(entry.value) })),
    };
  });
  // A row here is twice as tall as one of data, and a summary is meant to be seen whole.
  const model = { columns, shape: shape(rowCount, profiles), maxWidth, maxHeight: 3 * maxHeight };
  return wrapOutput(fill("summary", model), ["table", "summary"], customCss);
}

/** What both forms say about a column. */
function facts(column: ColumnProfile, rowCount: number) {
  const { maxCellLength } = getFormatter();
  const isText = /Utf8|Binary/.test(column.type);
  const bound = (text?: string): Printed | undefined =>
    text === undefined ? undefined : printText(text, isText ? maxCellLength : maxBoundLength);
  const { nulls, distinct, mean } = column;
  return {
    name: column.name,
    type: plainText(printText(column.type, 40)),
    nulls: nulls === 0 ? "0" : `${grouped(nulls)} (${percent(nulls, rowCount)})`,
    distinct: distinct === undefined ? "" : grouped(distinct),
    min: bound(column.min),
    max: bound(column.max),
    mean: mean === undefined ? "" : meanText(mean),
    top: (column.topValues ?? []).map(({ value, count }) => ({
      value: printText(value, maxCellLength),
      whole: escapeControlCodes(value),
      count: grouped(count),
      share: Math.ceil((100 * count) / rowCount),
    })),
  };
}

/** A blank would read as no value at all. */
function visible(printed: Printed): string {
  return plainText(printed) || '""';
}

export function binLabel({ start, end }: Bin, isTime: boolean): string {
  const edge = (at: number): string =>
    isTime ? formatTimestamp(Math.round(at), "ms", null).replace(/T00:00:00$/, "") : `${at}`;
  return `${edge(start)} to ${edge(end)}`;
}

function bars(bins: readonly Bin[], isTime: boolean): object[] {
  const width = Math.min(Math.floor(histogramPixels / bins.length), 24) - 1;
  return heights(bins, barPixels).map((height, at) => {
    return { width, height, title: `${binLabel(bins[at], isTime)}: ${grouped(bins[at].count)}` };
  });
}

/** Rounded up, so that only an empty bin has no bar. */
function heights(bins: readonly Bin[], tallest: number): number[] {
  const most = Math.max(1, ...bins.map((bin) => bin.count));
  return bins.map((bin) => Math.ceil((tallest * bin.count) / most));
}

/** Six significant digits, or all of those before the point while a double is sure of them. */
function meanText(mean: number): string {
  const size = Math.abs(mean);
  const rounded = size >= 1e5 && size < 1e15 ? Math.round(mean) : Number(mean.toPrecision(6));
  const text = formatFloat(rounded, 64);
  // A final ".0" would claim a digit that was rounded away.
  return rounded === mean ? text : text.replace(/\.0$/, "");
}

function shape(rowCount: number, { length }: readonly unknown[]): string {
  const counted = (count: number, noun: string): string =>
    `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
  return `${counted(rowCount, "row")}, ${counted(length, "column")}`;
}

/** Never 0% or 100% unless that is exact. */
function percent(part: number, whole: number): string {
  const share = (100 * part) / whole;
  return share < 1 ? "<1%" : share > 99 && part < whole ? ">99%" : `${Math.round(share)}%`;
}

function grouped(count: number): string {
  return count.toLocaleString("en-US");
}
