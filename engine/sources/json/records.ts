import { countLines, wholeLines } from "../text/runs.js";
import { CR, LF } from "../text/sample.js";
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
  RecordError,
  Tokens,
} from "./tokens.js";

/** How a file holds its records, which are objects. */
export interface Framing {
  /** Whether they are the items of one array. */
  readonly isArray: boolean;
  /** Whether each is on a line of its own, so that any line break is a place to cut. */
  readonly isLines: boolean;
  /** Where the first may start. */
  readonly start: number;
}

export function findFraming(head: Buffer): Framing {
  const tokens = new Tokens(head);
  if (tokens.peek() === OPEN_ARRAY) return { isArray: true, isLines: false, start: tokens.at + 1 };
  const lines = head
    .toString("latin1", 0, 2 ** 16)
    .split(/[\r\n]+/)
    .filter((line) => line.trim());
  // The last line may be cut short, and a few may be broken.
  const whole = lines.slice(0, Math.max(1, lines.length - 1));
  const records = whole.filter((line) => /^\{.*\}\s*,?\s*$/s.test(line)).length;
  const isIndented = whole.some((line) => /^\s|^\}/.test(line));
  const isLines = !isIndented && records * 2 > whole.length && !startsWithLongRecord(head);
  return { isArray: false, isLines, start: 0 };
}

/** GeoJSON, say, is one object with an item a line, and those lines look like records. */
function startsWithLongRecord(head: Buffer): boolean {
  const tokens = new Tokens(head);
  tokens.peek();
  const start = tokens.at;
  try {
    tokens.skipValue();
  } catch (error) {
    if (!(error instanceof RecordError)) throw error;
    // A record that outruns the head is sound so far. One that fails sooner is a broken line.
    if (error.offset < wholeLines(head)) return false;
  }
  return countLines(head.subarray(start, tokens.at)) > 0;
}

/** Moves to the next record, past commas and white space. False if there is none. */
export function nextRecord(tokens: Tokens, { isArray }: Pick<Framing, "isArray">): boolean {
  while (tokens.peek() === COMMA) tokens.at++;
  const byte = tokens.peek();
  if (byte === OPEN_OBJECT) return true;
  if (byte === -1 || (isArray && byte === CLOSE_ARRAY)) return false;
  const start = tokens.at;
  const kind = tokens.kind();
  tokens.skipValue();
  throw new RecordError(
    `each row must be an object, such as {"a": 1}, but this is ${kind === "array" ? "an array" : `a ${kind}`}`,
    start,
  );
}

/** Moves past the record at `start`, which gave `error`. False if there is no telling where it ends. */
export function skipRecord(
  tokens: Tokens,
  start: number,
  error: RecordError,
  { isLines }: Framing,
): boolean {
  tokens.at = start;
  while (tokens.peek() === COMMA) tokens.at++;
  if (isLines) {
    while (
      tokens.at < tokens.end &&
      tokens.bytes[tokens.at] !== LF &&
      tokens.bytes[tokens.at] !== CR
    )
      tokens.at++;
    return true;
  }
  try {
    if (!error.isSyntax) tokens.skipValue();
    return !error.isSyntax;
  } catch {
    return false;
  }
}

/** The length of the whole records at the start of `bytes`. */
export function wholeRecords(bytes: Buffer, { isLines }: Framing): number {
  if (isLines) return wholeLines(bytes);
  let length = 0;
  for (let at = 0, depth = 0; at < bytes.length; at++) {
    const byte = bytes[at];
    if (byte === OPEN_OBJECT) depth++;
    else if (byte === CLOSE_OBJECT && --depth === 0) length = at + 1;
    else if (byte === QUOTE) {
      for (at++; at < bytes.length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
    }
  }
  return length;
}
