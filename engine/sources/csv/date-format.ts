import { quote } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { excerpt } from "../files/input-file.js";
import { type DateOrder, toIso } from "./dates.js";
import type { Evidence } from "./evidence.js";
import type { CsvSettings } from "./options.js";

/** How to read a column's dates, and what the user should be told of the choice. */
export interface DateChoice {
  readonly order: DateOrder | null;
  /** Set if there is too little evidence to read them as dates unasked. */
  readonly staysText?: boolean;
  readonly doubt?: string;
}

/** For each format, such as `n/n/yyyy`, the order of the columns that can have only one, if they agree. */
export function sharedOrders(columns: readonly Evidence[]): Map<string, DateOrder | null> {
  const shared = new Map<string, DateOrder | null>();
  for (const { counts, orders, dateFormats } of columns) {
    if (counts.text > 0 || orders.length > 1 || dateFormats.size !== 1) continue;
    const [format] = dateFormats.keys();
    shared.set(format, !shared.has(format) || shared.get(format) === orders[0] ? orders[0] : null);
  }
  return shared;
}

/** A column's own dates settle its order. Failing that, a column of the same format may. */
export function chooseDates(
  name: string,
  { orders, dateFormats }: Evidence,
  shared: ReadonlyMap<string, DateOrder | null>,
  settings: CsvSettings,
): DateChoice {
  if (settings.dateOrder || dateFormats.size === 0) return { order: settings.dateOrder ?? null };
  const [format, example] = [...dateFormats].at(-1) as [string, string];
  const isUniform = dateFormats.size === 1;
  const order =
    orders.length === 1
      ? orders[0]
      : orders.find((each) => isUniform && each === shared.get(format));
  if (!order) {
    return {
      order: null,
      staysText: true,
      doubt: `has ${excerpt(example)}, whose day, month and year could be in several orders. Set ${orderOptions(orders)}.`,
    };
  }
  // Three pairs of digits with dashes or points are as often a code or a version.
  if (orders.length === 1 && isUniform && !/[-.]yy$/.test(format)) return { order };
  const reason = orders.length === 1 ? "" : ", in the order of another column";
  return {
    order,
    doubt: `has ${excerpt(example)}, which is read as ${toIso(example, order)}${reason}. If that is right, set dateOrder: "${order}"; to keep the text, set types: { ${quote(name)}: "Utf8" }.`,
  };
}

export function orderOptions(orders: readonly DateOrder[]): string {
  return orders.map((order) => `dateOrder: "${order}"`).join(" or ");
}

/** The unit that the times are written in, or the finest that reaches all their years. */
export function dateType({
  timeDigits,
  neededDigits,
  hasFarYears,
}: Evidence): DataType | undefined {
  if (timeDigits < 0) return t.DATE32;
  const digits = Math.min(timeDigits, hasFarYears ? 6 : 9);
  if (neededDigits > digits) return undefined;
  return t.timestampType((["s", "ms", "us", "ns"] as const)[Math.ceil(digits / 3)]);
}
