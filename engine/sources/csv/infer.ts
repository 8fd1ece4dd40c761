import { quote } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { excerpt } from "../files/input-file.js";
import { wholeNumberType } from "../text/whole-numbers.js";
import type { ColumnSpec } from "./column-spec.js";
import type { DateOrder } from "./dates.js";
import type { Evidence, NumberReading } from "./evidence.js";
import type { DecimalMark } from "./numbers.js";
import type { CsvSettings } from "./options.js";

/** What is known of the whole table, for the columns whose own values leave a doubt. */
export interface TableHabits {
  readonly decimal: DecimalMark | undefined;
  readonly dateOrder: DateOrder | undefined;
  readonly delimiter: string;
  /** Whether every row was looked at. */
  readonly isComplete: boolean;
}

/** The decimal mark and the order of dates, where the columns that settle them all agree. */
export function sharedHabits(
  columns: readonly Evidence[],
): Pick<TableHabits, "decimal" | "dateOrder"> {
  const agreed = <T>(choices: T[]): T | undefined =>
    new Set(choices).size === 1 ? choices[0] : undefined;
  const clean = columns.filter(({ counts }) => counts.text === 0);
  return {
    decimal: agreed(
      clean.flatMap(({ readings }) => (readings.length === 1 ? [readings[0].decimal] : [])),
    ),
    dateOrder: agreed(clean.flatMap(({ orders }) => (orders.length === 1 ? orders : []))),
  };
}

/** Settles a column's type and spelling. A `doubt` is something that the user should be told. */
export function inferColumn(
  name: string,
  evidence: Evidence,
  declared: DataType | undefined,
  habits: TableHabits,
  settings: CsvSettings,
): { spec: ColumnSpec; doubt?: string } {
  const { readings, orders, firstAmbiguous } = evidence;
  const reading = readings.find(({ decimal }) => decimal === habits.decimal) ?? readings[0];
  const dateOrder =
    orders.length === 1 ? orders[0] : (orders.find((order) => order === habits.dateOrder) ?? null);
  const example = excerpt(firstAmbiguous ?? "");
  let { type, doubt } = declared
    ? { type: declared, doubt: undefined }
    : inferType(evidence, reading, habits);

  if (t.isNumeric(type) && firstAmbiguous && readings.length > 1 && !habits.decimal) {
    const hasComma = firstAmbiguous.includes(",");
    const choice = 'Set decimal to "." or ",".';
    if (hasComma && habits.delimiter !== "," && !declared) {
      [type, doubt] = [
        t.UTF8,
        `is read as text, because the comma in ${example} could mark decimals or thousands. ${choice}`,
      ];
    } else if (hasComma || habits.delimiter === ";") {
      doubt = `has numbers such as ${example}, whose ${hasComma ? "comma is read as marking thousands" : "point is read as marking decimals"}. ${choice}`;
    }
  }
  const isDate = type.kind === "date" || type.kind === "timestamp";
  const needsOrder = orders.length < 3 || firstAmbiguous !== undefined;
  if (isDate && !declared && dateOrder === null && needsOrder) {
    const which = firstAmbiguous ? example : "its dates";
    [type, doubt] = [
      t.UTF8,
      `is read as text, because ${which} could have the day or the month first. Set dateOrder to "dmy" or "mdy".`,
    ];
  }
  const thousands = settings.thousands ?? reading.groups;
  return {
    spec: {
      name,
      type,
      isInferred: !declared,
      decimal: reading.decimal,
      thousands,
      currency: evidence.currency,
      dateOrder,
    },
    doubt: doubt && `Column ${quote(name)} ${doubt}`,
  };
}

interface Guess {
  readonly type: DataType;
  readonly doubt?: string;
}

function inferType(evidence: Evidence, reading: NumberReading, habits: TableHabits): Guess {
  const { number, date, boolean, text, marker, code, grouped } = evidence.counts;
  const values = number + date + boolean + text + code;
  if (values === 0) {
    const isAllNull = habits.isComplete && marker === 0 && !evidence.hasQuotedEmpty;
    return { type: isAllNull ? t.NULL : t.UTF8 };
  }
  // Whether the sign may be dropped, or the brackets mean minus, is for the user to say.
  if (number === values && evidence.firstAmount !== undefined) {
    return {
      type: t.UTF8,
      doubt: `is read as text, because ${excerpt(evidence.firstAmount)} is not a plain number. To read it as an amount, give the column a numeric type in types.`,
    };
  }
  // Digits that are always in threes, with spaces, are as likely telephone numbers.
  if (number === values) return grouped === number ? { type: t.UTF8 } : numberType(reading);
  if (boolean === values) return { type: t.BOOLEAN };
  if (date === values) {
    const digits = evidence.timeDigits;
    if (digits < 0) return { type: t.DATE32 };
    return {
      type:
        digits > 9
          ? t.UTF8
          : t.timestampType((["s", "ms", "us", "ns"] as const)[Math.ceil(digits / 3)]),
    };
  }
  const most = Math.max(number, date);
  if (most + text < values || most <= text || text > Math.max(1, values / 20))
    return { type: t.UTF8 };
  const kind = number > date ? "a number" : "a date";
  return {
    type: t.UTF8,
    doubt: `is read as text, because ${excerpt(evidence.firstText ?? "")} is not ${kind} as its other values are. If that means null, list it in nullValues; else set types.`,
  };
}

function numberType({ isWhole, largest, losesDigits }: NumberReading): Guess {
  if (isWhole) return { type: wholeNumberType(largest) };
  if (!losesDigits) return { type: t.FLOAT64 };
  const doubt =
    "is read as text, because it has both fractions and whole numbers too long for Float64. Set types to choose.";
  return { type: t.UTF8, doubt };
}
