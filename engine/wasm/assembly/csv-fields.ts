import {
  comment,
  CR,
  delimiter,
  ends,
  escape,
  firsts,
  isBlank,
  lasts,
  LF,
  lines,
  quote,
  quoted,
  SPACE,
  starts,
  stops,
  trims,
  values,
} from "./csv-layout";
import { byteAt, get, put } from "./memory";

/** What the last `selectRows` left out. The ragged rows' line numbers are listed in `values`. */
export let emptyRows: u32 = 0;
export let raggedRows: u32 = 0;

/** Finds the lines that are rows of a table of `width` columns, and counts them. 0 is any width. */
export function selectRows(lineCount: u32, width: u32, allowsShort: bool, keepsEmpty: bool): u32 {
  emptyRows = raggedRows = 0;
  let length: u32 = 0;
  for (let line: u32 = 0; line < lineCount; line++) {
    const before = get(lines, line);
    const last = get(lines, line + 1);
    const start = get(ends, before) + 1;
    const lead = byteAt(start);
    const count = last - before;
    if (count != width || lead <= SPACE || lead == delimiter || lead == comment) {
      if (lead == comment || (lead == LF && start > 0 && byteAt(start - 1) == CR)) continue;
      const end = get(ends, last);
      if (isEmpty(start, end)) {
        if (!keepsEmpty || count < width) {
          emptyRows++;
          continue;
        }
        // Delimiters that trail a row add nothing to it.
      } else if (
        count < width ? !allowsShort : width > 0 && !isEmpty(get(ends, before + width), end)
      ) {
        put(values, raggedRows++, line);
        continue;
      }
    }
    put(firsts, length, before + 1);
    put(lasts, length++, last);
  }
  return length;
}

function isEmpty(start: u32, end: u32): bool {
  while (start < end && (byteAt(start) == delimiter || (trims && isBlank(byteAt(start))))) start++;
  return start == end;
}

/** Finds a column's field in some rows, without its quotes and the space around it. */
export function selectColumn(column: u32, fromRow: u32, toRow: u32): void {
  memory.fill(quoted + fromRow, 0, toRow - fromRow);
  for (let row = fromRow; row < toRow; row++) {
    const field = get(firsts, row) + column;
    let start: u32 = 0;
    let stop: u32 = 0;
    if (field <= get(lasts, row)) {
      start = get(ends, field - 1) + 1;
      stop = get(ends, field);
    }
    if (
      start < stop &&
      (byteAt(start) <= SPACE || byteAt(start) == quote || byteAt(stop - 1) <= SPACE)
    ) {
      while (trims && start < stop && isBlank(byteAt(start))) start++;
      while (trims && start < stop && isBlank(byteAt(stop - 1))) stop--;
      if (stop - start > 1 && byteAt(start) == quote && byteAt(stop - 1) == quote) {
        store<u8>(quoted + row, 1);
        stop = unescape(++start, stop - 1);
      }
    }
    put(starts, row, start);
    put(stops, row, stop);
  }
}

/** Undoes doubled quotes and escapes in place, and gives the new end. */
function unescape(start: u32, stop: u32): u32 {
  for (; start < stop; start += 16) {
    const bytes = v128.load(start);
    const marks = i8x16.bitmask(
      v128.or(i8x16.eq(bytes, i8x16.splat(<i8>quote)), i8x16.eq(bytes, i8x16.splat(<i8>escape))),
    );
    if (marks == 0) continue;
    start += ctz(marks);
    break;
  }
  let out = min(start, stop);
  for (let at = start; at < stop; at++) {
    const byte = byteAt(at);
    const next = byteAt(at + 1);
    if ((byte == quote || byte == escape) && at + 1 < stop && (next == quote || next == byte)) at++;
    store<u8>(out++, byteAt(at));
  }
  return out;
}
