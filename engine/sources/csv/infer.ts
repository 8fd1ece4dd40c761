import { quote } from "../../errors.js";
import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import { excerpt } from "../files/input-file.js";
import { lookalikeAdvice } from "../text/lookalikes.js";
import { wholeNumberType } from "../text/whole-numbers.js";
import type { ColumnSpec } from "./column-spec.js";
import { chooseDates, dateType } from "./date-format.js";
import type { DateOrder } from "./dates.js";
import type { Evidence, NumberReading } from "./evidence.js";
import { chooseNumbers } from "./number-format.js";
import type { DecimalMark } from "./numbers.js";
import type { CsvSettings } from "./options.js";
import { looksLikeSerials, serialType } from "./serial-dates.js";

/** What is known of the whole table, for the columns whose own values leave a doubt. */
export interface TableHabits {
  readonly decimal: DecimalMark | undefined;
  readonly dateOrders: ReadonlyMap<string, DateOrder | null>;
  readonly delimiter: string;
  /** Whether every row was looked at. */
  readonly isComplete: boolean;
  /** The cells of rows that the user has been told may be no data. */
  readonly suspects: ReadonlySet<string>;
}

interface Guess {
  readonly type: DataType;
  readonly doubt?: string;
}

/** Settles a column's type and spelling. A `doubt` is something that the user should be told. */
export function inferColumn(
  name: string,
  evidence: Evidence,
  declared: DataType | undefined,
  habits: TableHabits,
  settings: CsvSettings,
): { spec: ColumnSpec; doubt?: string } {
  const numbers = chooseNumbers(name, evidence, habits, settings);
  const dates = chooseDates(name, evidence, habits.dateOrders, settings);
  const { reading } = numbers;
  const isSerial = settings.serialDates.includes(name);
  let guess: Guess = declared
    ? { type: declared }
    : isSerial
      ? { type: serialType(reading.isWhole && evidence.timeDigits < 0, evidence.range) }
      : inferType(name, evidence, reading, habits);
  const isDate = guess.type.kind === "date" || guess.type.kind === "timestamp";
  const choice = t.isNumeric(guess.type) ? numbers : isDate ? dates : undefined;
  if (choice?.staysText && !declared && !isSerial)
    guess = { type: t.UTF8, doubt: choice.doubt && `is read as text: it ${choice.doubt}` };
  else if (choice?.doubt) guess = { type: guess.type, doubt: choice.doubt };
  const { type } = guess;
  let { doubt } = guess;
  if (type.kind === "utf8" && evidence.firstLookalike && settings.normalizeText === undefined)
    doubt ??= lookalikeAdvice(evidence.firstLookalike);
  return {
    spec: {
      name,
      type,
      isInferred: !declared,
      decimal: reading.decimal,
      thousands: settings.thousands ?? reading.groups,
      currency: evidence.currency,
      dateOrder: dates.order,
      dateSystem: isSerial ? settings.dateSystem : undefined,
    },
    doubt: doubt && `Column ${quote(name)} ${doubt}`,
  };
}

function inferType(
  name: string,
  evidence: Evidence,
  reading: NumberReading,
  habits: TableHabits,
): Guess {
  const { number, date, boolean, text, marker, code, address } = evidence.counts;
  const values = number + date + boolean + text + code;
  if (values === 0) {
    const isAllNull = habits.isComplete && marker === 0 && !evidence.hasQuotedEmpty;
    return { type: isAllNull ? t.NULL : t.UTF8 };
  }
  if (number === values) return numberType(name, evidence, reading);
  if (boolean === values) return { type: t.BOOLEAN };
  if (date === values) {
    const type = dateType(evidence);
    return type
      ? { type }
      : asText(
          `no unit of time holds both its finest fractions and its years. To drop digits, set types: { ${quote(name)}: "Timestamp(us)" }.`,
        );
  }
  const most = Math.max(number - address, date);
  const odd = evidence.firstText ?? "";
  const isMostlyValues = most + text === values && most > text && text <= Math.max(1, values / 20);
  if (!isMostlyValues || habits.suspects.has(odd)) return { type: t.UTF8 };
  return asText(
    `${excerpt(odd)} is not ${number > date ? "a number" : "a date"} as its other values are. If that means null, set nullValues: [${excerpt(odd)}]; if not, types: { ${quote(name)}: "Utf8" }.`,
  );
}

function numberType(name: string, evidence: Evidence, reading: NumberReading): Guess {
  const { firstAmount, range, counts } = evidence;
  // Whether the sign may be dropped, or the brackets mean minus, is for the user to say.
  if (firstAmount !== undefined) {
    return asText(
      `${excerpt(firstAmount)} is not a plain number. To read it as an amount, set types: { ${quote(name)}: "Float64" }.`,
    );
  }
  if (!reading.isWhole && reading.losesDigits) {
    return asText(
      `it has both fractions and whole numbers too long for Float64. To round them, set types: { ${quote(name)}: "Float64" }.`,
    );
  }
  const type = reading.isWhole ? wholeNumberType(reading.largest) : t.FLOAT64;
  if (!looksLikeSerials(name, range, counts.number)) return { type };
  return {
    type,
    doubt: `is read as numbers, but ${range.least} could be a spreadsheet's serial number for a date. If it is, set serialDates: [${quote(name)}]; if not, types: { ${quote(name)}: "${reading.isWhole ? "Int64" : "Float64"}" }.`,
  };
}

function asText(reason: string): Guess {
  return { type: t.UTF8, doubt: `is read as text, because ${reason}` };
}
