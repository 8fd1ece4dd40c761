import { parseTimestamp } from "../../cast/parse-temporal.js";
import { largerSize, losesDigits } from "../text/whole-numbers.js";
import type { Block } from "./block.js";
import { DATE_ORDERS, type DateOrder, fractionOf, toIso } from "./dates.js";
import { markersOf } from "./decoders.js";
import {
  type DecimalMark,
  groupMarks,
  isCode,
  isMissingMarker,
  NON_FINITE,
  readAmount,
  readNumeral,
} from "./numbers.js";
import type { CsvSettings } from "./options.js";

/** What a column's numbers are, if its decimal mark is this one. */
export interface NumberReading {
  readonly decimal: DecimalMark;
  isWhole: boolean;
  /** The characters seen between thousands. */
  groups: string;
  /** The whole number of greatest size, if any is long. */
  largest: bigint;
  losesDigits: boolean;
}

type Familiar = "number" | "date" | "boolean";

/** Once text outnumbers other values by this many, no more need be looked at. */
const ENOUGH_TEXT = 20;

/** What the sampled values of one column have been. */
export class Evidence {
  readonly counts = { number: 0, date: 0, boolean: 0, text: 0, marker: 0, code: 0, grouped: 0 };
  /** The ways to read the numbers, and the dates, that fit all of them. */
  readings: NumberReading[];
  orders: readonly DateOrder[];
  /** The digits of the finest fraction of a second; -1 if no date has a time. */
  timeDigits = -1;
  /** The first value that is text, and the first whose meaning depends on a choice. */
  firstText: string | undefined;
  firstAmbiguous: string | undefined;
  /** The first number that is spelled as an amount, and the first currency sign. */
  firstAmount: string | undefined;
  currency = "";
  hasQuotedEmpty = false;
  private readonly markers: Buffer[];
  /** Classifying a date is slow, and dates repeat. */
  private readonly dates = new Set<string>();

  constructor(private readonly settings: CsvSettings) {
    const marks: DecimalMark[] = settings.decimal ? [settings.decimal] : [".", ","];
    this.readings = marks.map((decimal) => ({
      decimal,
      isWhole: true,
      groups: "",
      largest: 0n,
      losesDigits: false,
    }));
    this.orders = settings.dateOrder ? [settings.dateOrder] : DATE_ORDERS;
    this.markers = markersOf(settings.nullValues);
  }

  /** Looks at the block's selected column. */
  addColumn(block: Block): void {
    const { starts, stops, quoted, values, length } = block;
    const { counts } = this;
    block.blankOut(this.markers, true);
    let familiar: Familiar | undefined;
    for (let row = 0, review = 16; row < length; row++) {
      if (row === review) [familiar, review] = [this.markFamiliar(block), review * 16];
      if (starts[row] === stops[row]) this.hasQuotedEmpty ||= quoted[row] === 1;
      else if (counts.text + counts.code > ENOUGH_TEXT + counts.number + counts.date) continue;
      else if (familiar && !Number.isNaN(values[row])) counts[familiar]++;
      else this.add(block.text(row).trim());
    }
  }

  /**
   * Reads the column as what it has been so far. The fields that come out as values could teach
   * nothing new, and so need not become strings.
   */
  private markFamiliar({ kernels, length }: Block): Familiar | undefined {
    const { counts, readings, timeDigits } = this;
    if (counts.number > 0) {
      if (readings.length === 1 && !readings[0].isWhole)
        kernels.readFloats(length, readings[0].decimal.charCodeAt(0));
      else kernels.readIntegers(length, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
      return "number";
    }
    if (counts.date > 0) {
      if (timeDigits < 0) kernels.readDates(length);
      else kernels.readTimestamps(length, 1000 ** Math.ceil(timeDigits / 3));
      return "date";
    }
    if (counts.boolean === 0) return undefined;
    kernels.readBooleans(length);
    return "boolean";
  }

  private add(text: string): void {
    const { counts } = this;
    if (text === "") return;
    if (this.dates.has(text)) counts.date++;
    else if (isCode(text)) counts.code++;
    else if (this.addNumber(text)) counts.number++;
    else if (/^(true|false)$/i.test(text)) counts.boolean++;
    else if (this.settings.nullValues === null && isMissingMarker(text)) counts.marker++;
    else if (this.addDate(text)) counts.date++;
    else if (this.addAmount(text)) counts.number++;
    else {
      counts.text++;
      this.firstText ??= text;
    }
  }

  private addNumber(text: string): boolean {
    if (NON_FINITE.test(text)) {
      for (const reading of this.readings) reading.isWhole = false;
      return true;
    }
    const fitting = this.readings.filter((reading) => {
      const numeral = readNumeral(
        text,
        reading.decimal,
        this.settings.thousands ?? groupMarks(reading.decimal),
      );
      if (!numeral) return false;
      const { plain, isWhole, group } = numeral;
      reading.isWhole &&= isWhole;
      if (group && !reading.groups.includes(group)) reading.groups += group;
      if (isWhole && plain.length > 15) {
        reading.largest = largerSize(reading.largest, plain);
        reading.losesDigits ||= losesDigits(plain);
      }
      return true;
    });
    if (fitting.length === 0) return false;
    if (fitting.length > 1 && /[.,]/.test(text)) this.firstAmbiguous ??= text;
    if (/^\d+( \d{3})+$/.test(text)) this.counts.grouped++;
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
      const readings = this.orders
        .map((order) => toIso(text, order))
        .map((each) => (isDate(each) ? each : undefined));
      const distinct = new Set(readings.filter((each) => each !== undefined));
      if (distinct.size > 0) this.orders = this.orders.filter((_, k) => readings[k]);
      if (distinct.size > 1) this.firstAmbiguous ??= text;
      [iso] = distinct;
    }
    if (!isDate(iso)) return false;
    if (iso.includes("T")) this.timeDigits = Math.max(this.timeDigits, fractionOf(iso).length);
    else this.dates.add(text);
    return true;
  }
}
