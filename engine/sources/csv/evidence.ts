import { parseTimestamp } from "../../cast/parse-temporal.js";
import { orderCode } from "../text/fields.js";
import { isLookalike, LOOKALIKE_SAMPLE } from "../text/lookalikes.js";
import { largerSize, losesDigits } from "../text/whole-numbers.js";
import type { Block } from "./block.js";
import { DATE_ORDERS, type DateOrder, formatOf, fractionOf, toIso } from "./dates.js";
import { markersOf } from "./decoders.js";
import {
  type DecimalMark,
  groupMarks,
  isCode,
  isIpAddress,
  isMissingMarker,
  NON_FINITE,
  readAmount,
  readNumeral,
} from "./numbers.js";
import type { CsvSettings } from "./options.js";
import { type NumberRange, widenRange } from "./serial-dates.js";

/** What a column's numbers are, if its decimal mark is this one. */
export interface NumberReading {
  readonly decimal: DecimalMark;
  isWhole: boolean;
  hasFraction: boolean;
  /** Whether one number has both thousands and a fraction, which little but a number has. */
  hasBothMarks: boolean;
  /** The first number that is not just digits and a decimal point. */
  firstRespelled?: { readonly text: string; readonly plain: string };
  /** The characters seen between thousands. */
  groups: string;
  /** The whole number of greatest size, if any is long. */
  largest: bigint;
  losesDigits: boolean;
}

type Familiar = "number" | "date" | "boolean";

/** Once text outnumbers other values by this many, no more need be looked at. */
const ENOUGH_TEXT = 20;
/** Nanoseconds in 64 bits reach this many days from 1970, either way. */
const NANOSECOND_DAYS = 106_751;

/** What the sampled values of one column have been. */
export class Evidence {
  /** `grouped` and `address` count the numbers that could be telephone numbers and IP addresses. */
  readonly counts = {
    number: 0,
    date: 0,
    boolean: 0,
    text: 0,
    marker: 0,
    code: 0,
    grouped: 0,
    address: 0,
  };
  readonly range: NumberRange = { least: Infinity, greatest: -Infinity, hasSubseconds: false };
  /** The ways to read the numbers, and the dates, that fit all of them. */
  readings: NumberReading[];
  orders: readonly DateOrder[];
  /** The first date of each format whose order is open. */
  readonly dateFormats = new Map<string, string>();
  /** The digits of the finest fraction of a second; -1 if no date has a time. */
  timeDigits = -1;
  /** The same without trailing zeros, where that is over six. */
  neededDigits = 0;
  /** Whether a date is out of the reach of nanoseconds. */
  hasFarYears = false;
  firstLookalike: string | undefined;
  /** The first value that is text, and the first number whose meaning depends on a choice. */
  firstText: string | undefined;
  firstAmbiguous: string | undefined;
  /** The first number that is spelled as an amount, and the first currency sign. */
  firstAmount: string | undefined;
  currency = "";
  hasQuotedEmpty = false;
  private rows = 0;
  private lookedAt = 0;
  private readonly markers: Buffer[];
  /** Classifying a date is slow, and dates repeat. */
  private readonly dates = new Set<string>();

  constructor(private readonly settings: CsvSettings) {
    const marks: DecimalMark[] = settings.decimal ? [settings.decimal] : [".", ","];
    this.readings = marks.map((decimal) => ({
      decimal,
      isWhole: true,
      hasFraction: false,
      hasBothMarks: false,
      groups: "",
      largest: 0n,
      losesDigits: false,
    }));
    this.orders = settings.dateOrder ? [settings.dateOrder] : DATE_ORDERS;
    this.markers = markersOf(settings.nullValues);
  }

  /** Looks at the block's selected column. */
  addColumn(block: Block): void {
    const { starts, stops, quoted, length } = block;
    block.blankOut(this.markers, true);
    for (
      let row = quoted.subarray(0, length).indexOf(1);
      row >= 0 && row < length && !this.hasQuotedEmpty;
      row++
    )
      this.hasQuotedEmpty = quoted[row] === 1 && starts[row] === stops[row];
    // What is familiar is reviewed less and less often.
    for (let from = 0; from < length;) {
      const to = Math.min(length, from + Math.max(16, this.rows * 15));
      this.addRows(block, from, to);
      this.rows += to - from;
      from = to;
    }
  }

  private addRows(block: Block, from: number, to: number): void {
    const { starts, stops, values } = block;
    const familiar = this.isText ? undefined : this.markFamiliar(block);
    const perDay = this.timeDigits < 0 ? 1 : 86_400 * this.ticksPerSecond;
    let [count, least, greatest] = [0, Infinity, -Infinity];
    for (let row = from; row < to; row++) {
      const value = values[row];
      if (familiar && !Number.isNaN(value)) {
        count++;
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
        continue;
      }
      if (familiar) [this.counts[familiar], count] = [this.counts[familiar] + count, 0];
      if (starts[row] === stops[row]) continue;
      if (!this.isText) this.add(block.text(row));
      else if (this.lookedAt < LOOKALIKE_SAMPLE) this.lookAt(block.text(row));
      else break;
    }
    if (familiar) this.counts[familiar] += count;
    if (least > greatest) return;
    if (familiar === "number") widenRange(this.range, values.subarray(from, to), least, greatest);
    if (familiar === "date") this.addDay(Math.max(-least, greatest) / perDay);
  }

  /** Whether no further value could make the column anything but text. */
  get isText(): boolean {
    const { text, code, number, date } = this.counts;
    return text + code > ENOUGH_TEXT + number + date;
  }

  /** Those of the unit that holds the times so far. */
  private get ticksPerSecond(): number {
    return 1000 ** Math.min(this.neededDigits > 6 ? 3 : 2, Math.ceil(this.timeDigits / 3));
  }

  /**
   * Reads the column as what it has been so far. The fields that come out as values could teach
   * nothing new, and so need not become strings.
   */
  private markFamiliar({ kernels, length }: Block): Familiar | undefined {
    const { counts, readings, orders, timeDigits } = this;
    if (counts.number > 0) {
      const [{ isWhole, decimal, losesDigits }] = readings;
      if (readings.length === 1 && !isWhole) kernels.readFloats(length, decimal.charCodeAt(0));
      else if (losesDigits) {
        kernels.readWideIntegers(length);
        kernels.approximate(length);
      } else kernels.readIntegers(length, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
      return "number";
    }
    if (counts.date > 0) {
      const order = orderCode(orders.length === 1 && this.dateFormats.size > 0 ? orders[0] : null);
      const digits = Math.min(9, Math.ceil(timeDigits / 3) * 3);
      if (timeDigits < 0) kernels.readDates(length, order);
      else if (this.neededDigits > 6) {
        kernels.readWideTimestamps(length, order, this.ticksPerSecond);
        kernels.approximate(length);
      } else kernels.readTimestamps(length, order, digits, this.ticksPerSecond);
      return "date";
    }
    if (counts.boolean === 0) return undefined;
    kernels.readBooleans(length);
    return "boolean";
  }

  /** Takes in one field. */
  add(field: string): void {
    const { counts } = this;
    const text = field.trim();
    if (text === "") counts.marker++;
    else if (this.dates.has(text)) counts.date++;
    else if (isCode(text)) counts.code++;
    else if (this.addNumber(text)) counts.number++;
    else if (/^(true|false)$/i.test(text)) counts.boolean++;
    else if (this.settings.nullValues === null && isMissingMarker(text)) counts.marker++;
    else if (this.addDate(text)) counts.date++;
    else if (this.addAmount(text)) counts.number++;
    else {
      counts.text++;
      this.firstText ??= text;
      this.lookAt(field);
    }
  }

  private lookAt(text: string): void {
    this.lookedAt++;
    if (isLookalike(text)) this.firstLookalike ??= text;
  }

  private addDay(day: number): void {
    this.hasFarYears ||= Math.abs(day) >= NANOSECOND_DAYS;
  }

  private addNumber(text: string): boolean {
    if (NON_FINITE.test(text)) {
      for (const reading of this.readings) reading.isWhole = false;
      return true;
    }
    let value: number | undefined;
    const fitting = this.readings.filter((reading) => {
      const numeral = readNumeral(
        text,
        reading.decimal,
        this.settings.thousands ?? groupMarks(reading.decimal),
      );
      if (!numeral) return false;
      const { plain, isWhole, hasFraction, group } = numeral;
      value ??= Number(plain);
      reading.hasFraction ||= hasFraction;
      reading.hasBothMarks ||= hasFraction && !!group;
      if (group || (hasFraction && reading.decimal === ","))
        reading.firstRespelled ??= { text, plain };
      reading.isWhole &&= isWhole;
      if (group && !reading.groups.includes(group)) reading.groups += group;
      if (isWhole && plain.length > 15) {
        reading.largest = largerSize(reading.largest, plain);
        reading.losesDigits ||= losesDigits(plain);
      }
      return true;
    });
    if (value === undefined) return false;
    widenRange(this.range, [value], value, value);
    if (fitting.length > 1 && /[.,]/.test(text)) this.firstAmbiguous ??= text;
    if (/^\d+( \d{3})+$/.test(text)) this.counts.grouped++;
    else if (isIpAddress(text)) this.counts.address++;
    this.readings = fitting;
    return true;
  }

  private addAmount(text: string): boolean {
    const amount = readAmount(text);
    if (!amount || (amount.currency && this.currency && amount.currency !== this.currency))
      return false;
    if (!this.addNumber(amount.bare)) return false;
    this.firstAmount ??= text;
    this.currency ||= amount.currency;
    return true;
  }

  private addDate(text: string): boolean {
    const isDate = (iso: string | undefined): iso is string =>
      iso !== undefined && parseTimestamp(iso, "s", null) !== undefined;
    let iso = toIso(text, null);
    if (iso === undefined) {
      const fitting = this.orders.filter((order) => isDate(toIso(text, order)));
      if (fitting.length === 0) return false;
      this.orders = fitting;
      if (!this.dateFormats.has(formatOf(text))) this.dateFormats.set(formatOf(text), text);
      iso = toIso(text, fitting[0]) as string;
    }
    const seconds = parseTimestamp(iso, "s", null);
    if (seconds === undefined) return false;
    this.addDay(Number(seconds) / 86_400);
    if (iso.includes("T")) {
      const fraction = fractionOf(iso);
      this.timeDigits = Math.max(this.timeDigits, fraction.length);
      this.neededDigits = Math.max(this.neededDigits, fraction.replace(/0+$/, "").length);
    } else this.dates.add(text);
    return true;
  }
}
