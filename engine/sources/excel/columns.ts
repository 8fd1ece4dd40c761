import * as t from "../../types/data-type.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { serialMilliseconds } from "../csv/serial-dates.js";
import { type Cells, Kind } from "./cells.js";
import { cellText, DAY_MS, daysOfIsoText, type Meanings } from "./values.js";

/** A sheet's column with a type, which all of its cells have been seen to fit. */
export interface TypedColumn {
  readonly type: DataType;
  valueAt(index: number): Value;
  /** The first error cell, which is read as null like the others. */
  readonly error: number | undefined;
  /** In a column that is text only because its cells differ, the first of the rarest kind. */
  readonly misfit?: number;
}

/** Among numbers or dates, these say that there is no value. */
const NO_VALUE = /^\s*(|-+|–|—|\?|#?n\/?a|n\.a\.|null|none|nan)\s*$/i;
/** A number that was typed as text. One with a leading zero, or too many digits, is a code. */
const PLAIN_NUMBER = /^\s*-?(0|[1-9]\d{0,14})(\.\d+)?\s*$/;
/** As text, this is a thousand times more in much of the world. */
const GROUPED_NUMBER = /^\s*-?[1-9]\d{0,2}\.\d{3}\s*$/;

/** If the `declared` type is not one that cells have, the result is text for a cast to check. */
export function typeColumn(
  cells: Cells,
  start: number,
  meanings: Meanings,
  declared: DataType | undefined,
): TypedColumn {
  const { kinds } = cells;
  const counts = new Array<number>(Kind.duration + 1).fill(0);
  for (let index = start; index < kinds.length; index++) counts[kinds[index]]++;
  const error = counts[Kind.error] > 0 ? kinds.indexOf(Kind.error, start) : undefined;
  const present = [...counts.keys()].filter(
    (kind) => counts[kind] > 0 && kind !== Kind.empty && kind !== Kind.error,
  );
  const wantsDates = declared?.kind === "date" || declared?.kind === "timestamp";
  const isText =
    declared?.kind === "utf8" || (!declared && present.every((kind) => kind === Kind.text));
  const typed = isText ? undefined : asOneKind(cells, start, meanings, wantsDates);
  // A cast from a float would cut a fraction off in silence.
  if (typed && !(declared?.kind === "int" && typed.type.kind === "float"))
    return { ...typed, error };

  const valueAt = (index: number): Value => {
    if (!kinds[index] || kinds[index] === Kind.error) return null;
    const text = cellText(cells, index, meanings);
    return declared && !isText && NO_VALUE.test(text) ? null : text;
  };
  const [rarest] = present.toSorted((a, b) => counts[a] - counts[b]);
  const isMisfit = (kind: Kind, index: number): boolean =>
    index >= start && kind === rarest && !NO_VALUE.test(cellText(cells, index, meanings));
  const misfit = isText || declared ? undefined : Math.max(start, kinds.findIndex(isMisfit));
  return { type: present.length > 0 || declared ? t.UTF8 : t.NULL, valueAt, error, misfit };
}

/** Reads text that spells a number or a date as one; undefined if the cells then still differ. */
function asOneKind(
  { kinds, values }: Cells,
  start: number,
  { strings, dateSystem }: Meanings,
  wantsDates: boolean,
): Pick<TypedColumn, "type" | "valueAt"> | undefined {
  const numbers = new Float64Array(kinds.length).fill(NaN);
  const seen = new Set<Kind>();
  let [least, greatest, isWhole] = [Infinity, -Infinity, true];
  for (let index = start; index < kinds.length; index++) {
    let [kind, value]: [Kind, number] = [kinds[index], values[index]];
    if (kind === Kind.empty || kind === Kind.error) continue;
    if (kind === Kind.text) {
      const text = strings[value];
      if (NO_VALUE.test(text)) continue;
      if (GROUPED_NUMBER.test(text)) return undefined;
      [kind, value] = PLAIN_NUMBER.test(text)
        ? [Kind.number, Number(text)]
        : daysOfIsoText(text.trim(), dateSystem);
      if (Number.isNaN(value)) return undefined;
    }
    seen.add(kind === Kind.number && wantsDates ? Kind.date : kind);
    numbers[index] = value;
    [least, greatest] = [Math.min(least, value), Math.max(greatest, value)];
    isWhole &&= Number.isSafeInteger(value);
  }

  const as = (type: DataType, convert: (value: number) => Value) => ({
    type,
    valueAt: (index: number) =>
      index < numbers.length && !Number.isNaN(numbers[index]) ? convert(numbers[index]) : null,
  });
  const only = (...allowed: Kind[]): boolean => [...seen].every((kind) => allowed.includes(kind));
  const toMs = (days: number): number => Math.round(days * DAY_MS);
  if (only(Kind.number)) return as(isWhole ? t.INT64 : t.FLOAT64, (value) => value);
  if (only(Kind.boolean)) return as(t.BOOLEAN, (value) => value === 1);
  if (only(Kind.time) && least >= 0 && toMs(greatest) < DAY_MS) return as(t.timeType("ms"), toMs);
  // A date of which only the time is shown is still a date. No span of time is so long.
  const isSpan = seen.has(Kind.duration) || least < 10_000;
  if (only(Kind.time, Kind.duration) && isSpan) return as(t.durationType("ms"), toMs);
  const since1970 = (days: number): number | undefined => serialMilliseconds(days, dateSystem);
  const areDays = numbers.every((days) => Number.isNaN(days) || since1970(days) !== undefined);
  if (!only(Kind.date, Kind.timestamp, Kind.time) || !areDays) return undefined;
  return only(Kind.date) && isWhole
    ? as(t.DATE32, (days) => (since1970(days) as number) / DAY_MS)
    : as(t.timestampType("ms"), (days) => since1970(days) as number);
}
