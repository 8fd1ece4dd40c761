export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;

/** The order of day, month and year in a date such as `01/02/2024`. */
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );

const TIME =
  /(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(?::?\d\d)?)?$/i;
const NUMERIC = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})$/;
const DAY_THEN_NAME =
  /^(?:[a-z]{3,9},? )?(\d\d?)(?:st|nd|rd|th|\.)?[- /]?([a-z]{3,9})\.?,?[- /]?(\d{4}|\d\d)$/i;
const NAME_THEN_DAY =
  /^(?:[a-z]{3,9},? )?([a-z]{3,9})\.?[- /](\d\d?)(?:st|nd|rd|th)?,?[- /](\d{4})$/i;

/**
 * A date, with or without a time, respelled as ISO 8601; the calendar is not checked. With no
 * `order`, only the forms that need none are read.
 */
export function toIso(text: string, order: DateOrder | null): string | undefined {
  const time = TIME.exec(text);
  const parts = dateParts(time ? text.slice(0, time.index) : text, order);
  if (!parts) return undefined;
  const [year, month, day] = parts;
  const date = `${fullYear(year)}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  if (!time) return date;
  const [, hourText, minute, second = "00", fraction, half, zone = ""] = time;
  let hour = Number(hourText);
  if (half && hour > 12) return undefined;
  if (half) hour = (hour % 12) + (half.toLowerCase() === "pm" ? 12 : 0);
  const offset = /^[a-z]/i.test(zone)
    ? "Z"
    : zone.replace(/^(.\d\d):?(\d\d)?$/, (_, h, m = "00") => `${h}:${m}`);
  return `${date}T${String(hour).padStart(2, "0")}:${minute}:${second}${fraction ? `.${fraction}` : ""}${offset}`;
}

function dateParts(text: string, order: DateOrder | null): string[] | undefined {
  const numeric = NUMERIC.exec(text);
  if (numeric) {
    const [, a, mark, b, c] = numeric;
    if (a.length === 4) return c.length <= 2 ? [a, b, c] : undefined;
    // 1.2.24 is as likely a version as a date.
    if (!order || (c.length !== 4 && mark !== "/" && text.length !== 8)) return undefined;
    const parts = { dmy: [c, b, a], mdy: [c, a, b], ymd: [a, b, c] }[order];
    const fits = parts[0].length % 2 === 0 && parts[1].length <= 2 && parts[2].length <= 2;
    return fits ? parts : undefined;
  }
  const dayFirst = DAY_THEN_NAME.exec(text);
  const match = dayFirst ?? NAME_THEN_DAY.exec(text);
  if (!match) return undefined;
  const name = match[dayFirst ? 2 : 1].toLowerCase();
  const month = MONTHS.findIndex((each) => each.startsWith(name)) + 1;
  return month > 0 ? [match[3], String(month), match[dayFirst ? 1 : 2]] : undefined;
}

/** The shape of a date whose order is open, such as `n/n/yyyy`. */
export function formatOf(text: string): string {
  const [, mark, last] = /^\d+(.)\d+.(\d+)/.exec(text) ?? [];
  return `n${mark}n${mark}${last?.length === 4 ? "yyyy" : "yy"}`;
}

/** Two digits are 1969 to 2068, as in POSIX. */
function fullYear(year: string): string {
  return year.length === 4 ? year : (year < "69" ? "20" : "19") + year;
}

/** The digits of an ISO timestamp's fraction of a second. */
export function fractionOf(iso: string): string {
  return /\.(\d+)/.exec(iso)?.[1] ?? "";
}
