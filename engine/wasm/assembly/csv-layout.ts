// The text starts at address 0. Field k lies between the separators at ends[k - 1] and ends[k], and
// line r has the fields after lines[r], up to lines[r + 1]. CR and LF each end a line, so CRLF
// leaves an empty one.

export const LF: u32 = 10;
export const CR: u32 = 13;
export const SPACE: u32 = 32;

export let ends: u32 = 0;
export let lines: u32 = 0;
/** For each row of the table: its first and last field. */
export let firsts: u32 = 0;
export let lasts: u32 = 0;
/** For each row: where its field in the selected column starts and stops, and whether it had quotes. */
export let starts: u32 = 0;
export let stops: u32 = 0;
export let quoted: u32 = 0;
/** For each row: eight bytes of result. */
export let values: u32 = 0;

export function layOut(
  endsAt: u32,
  linesAt: u32,
  firstsAt: u32,
  lastsAt: u32,
  startsAt: u32,
  stopsAt: u32,
  quotedAt: u32,
  valuesAt: u32,
): void {
  ends = endsAt;
  lines = linesAt;
  firsts = firstsAt;
  lasts = lastsAt;
  starts = startsAt;
  stops = stopsAt;
  quoted = quotedAt;
  values = valuesAt;
}

export let delimiter: u32 = 0;
export let quote: u32 = 0;
export let escape: u32 = 0;
export let comment: u32 = 0;
export let trims = false;

export function setDialect(
  delimiterByte: u32,
  quoteByte: u32,
  escapeByte: u32,
  commentByte: u32,
  trim: bool,
): void {
  delimiter = delimiterByte;
  quote = quoteByte;
  escape = escapeByte;
  comment = commentByte;
  trims = trim;
}

/** A space, or a tab that is not the delimiter. */
export function isBlank(byte: u32): bool {
  return (byte == SPACE || byte == 9) && byte != delimiter;
}
