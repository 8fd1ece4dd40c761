import { countLines, wholeLines } from "../text/runs.js";
import { CR, LF } from "../text/sample.js";
import { enterEnvelope } from "./envelope.js";
import { Scanner } from "./scanner.js";
import { CLOSE_ARRAY, COMMA, OPEN_ARRAY, OPEN_OBJECT, RecordError, Tokens } from "./tokens.js";

/** How a file holds its records, which are objects. */
export interface Framing {
  /** Whether they are the items of one array. */
  readonly isArray: boolean;
  /** Whether each is on a line of its own, so that any line break is a place to cut. */
  readonly isLines: boolean;
  /** How many objects that array is inside. */
  readonly depth: number;
  /** Where the first may start. */
  readonly start: number;
}

/** `keys` lead to the array of records. A RecordError if they do not. */
export function findFraming(head: Buffer, keys: readonly string[]): Framing {
  const tokens = new Tokens(head);
  if (keys.length > 0) enterEnvelope(tokens, keys);
  if (tokens.peek() === OPEN_ARRAY)
    return { isArray: true, isLines: false, depth: keys.length, start: tokens.at + 1 };
  const lines = head
    .toString("latin1", 0, 2 ** 16)
    .split(/[\r\n]+/)
    .filter((line) => line.trim());
  // The last line may be cut short, and a few may be broken.
  const whole = lines.slice(0, Math.max(1, lines.length - 1));
  const records = whole.filter((line) => /^\{.*\}\s*,?\s*$/s.test(line)).length;
  const isIndented = whole.some((line) => /^\s|^\}/.test(line));
  const isLines = !isIndented && records * 2 > whole.length && !startsWithLongRecord(head);
  return { isArray: false, isLines, depth: 0, start: 0 };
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
  const scanner = new Scanner(bytes.length);
  scanner.bytes.set(bytes);
  return scanner.wholeObjects();
}
