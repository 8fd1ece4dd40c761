import { byteAt, get, put } from "./memory";
import {
  isPlainFloat,
  putByte,
  putDate,
  putDecimal,
  putFloat,
  putOffset,
  putTimestamp,
  putUnsigned,
  shortenSingle,
} from "./write-numbers";
import { putBytes, putCsvText, putJsonText, setMarks } from "./write-strings";

// Rows of CSV or JSON from columns. sinks/text/encode.ts lays them out, and describes each by the
// 32-bit fields below. A text is an address, and then a length.

const KIND = 0;
const VALUES = 1;
/** 0 if no value is null. */
const VALID = 2;
/** Whether whole numbers are 64-bit integers, and not doubles. */
const IS_WIDE = 3;
/** A decimal's scale, a float's bits, a timestamp's digits, or whether CSV text guards all delimiters. */
const DETAIL = 4;
/** The byte around a date or a timestamp, or 0. */
const WRAP = 5;
/** The byte between a date and its time. */
const MARK = 6;
/** The offsets of strings, of the floats that are spelled already, or of zones from UTC. */
const OFFSETS = 7;
/** What the offsets of strings count from. */
const BYTES = 8;
const PREFIX = 9;
const COLUMN_BYTES: u32 = 11 * 4;

const DECIMAL = 0;
const UNSIGNED = 1;
const FLOAT = 2;
const BOOLEAN = 3;
const DATE = 4;
const TIMESTAMP = 5;
const CSV_TEXT: u32 = 6;
const JSON_TEXT = 7;

/** Where the last `writeRows` stopped writing. */
export let writtenEnd: u32 = 0;

/**
 * Writes rows at address 0 until it has passed `limit`, and gives the next row. `texts` has three:
 * what stands for null, what ends a row, and what replaces a row that has only delimiters.
 */
export function writeRows(
  columns: u32,
  count: u32,
  texts: u32,
  delimiter: u32,
  quote: u32,
  row: u32,
  length: u32,
  limit: u32,
): u32 {
  setMarks(delimiter, quote);
  const end = columns + count * COLUMN_BYTES;
  let out: u32 = 0;
  for (; row < length && out <= limit; row++) {
    const start = out;
    for (let column = columns; column < end; column += COLUMN_BYTES) {
      out = inline.always(putText(out, column, PREFIX));
      const valid = get(column, VALID);
      out =
        valid != 0 && byteAt(valid + row) == 0
          ? putText(out, texts, 0)
          : putValue(out, column, row, texts);
    }
    if (out - start < count) out = putText(start, texts, 4);
    out = putText(out, texts, 2);
  }
  writtenEnd = out;
  return row;
}

function putText(out: u32, fields: u32, index: u32): u32 {
  return inline.always(putBytes(out, get(fields, index), get(fields, index + 1)));
}

function putValue(out: u32, column: u32, row: u32, texts: u32): u32 {
  const kind = get(column, KIND);
  const values = get(column, VALUES);
  const offsets = get(column, OFFSETS);
  const detail = get(column, DETAIL);
  if (kind >= CSV_TEXT) {
    const code = get(values, row);
    const start = get(column, BYTES) + get(offsets, code);
    const length = get(offsets, code + 1) - get(offsets, code);
    if (kind == JSON_TEXT) return putJsonText(out, start, length);
    if (kind != CSV_TEXT) return putBytes(out, start, length);
    const isLikeNull = length == get(texts, 1) && memory.compare(start, get(texts, 0), length) == 0;
    return putCsvText(out, start, length, isLikeNull, detail != 0);
  }
  if (kind == BOOLEAN) {
    const isTrue = byteAt(values + row) != 0;
    store<u64>(out, isTrue ? 0x65_75_72_74 : 0x65_73_6c_61_66);
    return out + 5 - <u32>isTrue;
  }
  const float = load<f64>(values + (row << 3));
  if (kind == FLOAT) {
    if (isPlainFloat(float, detail == 32))
      return putFloat(out, detail == 32 ? shortenSingle(float) : float);
    put(column, OFFSETS, offsets + 4);
    return putBytes(out, get(column, BYTES) + get(offsets, 0), get(offsets, 1) - get(offsets, 0));
  }
  const whole = get(column, IS_WIDE) ? load<i64>(values + (row << 3)) : <i64>float;
  if (kind == DECIMAL) return putDecimal(out, whole, detail);
  if (kind == UNSIGNED) return putUnsigned(out, whole);
  const wrap = get(column, WRAP);
  if (wrap) out = putByte(out, wrap);
  if (kind == DATE) out = putDate(out, whole);
  if (kind == TIMESTAMP) {
    const offset = offsets ? get(offsets, row) : 0;
    out = putTimestamp(out, whole, detail, offset, get(column, MARK));
    if (offsets) out = putOffset(out, offset);
  }
  return wrap ? putByte(out, wrap) : out;
}
