import { quote } from "../../errors.js";
import { checkNesting } from "../limits.js";

export const [QUOTE, COMMA, COLON, BACKSLASH] = [34, 44, 58, 92];
export const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];

/** What is wrong with a record, and where. */
export class RecordError extends Error {
  /** The keys from the record down to the value. */
  readonly path: string[] = [];

  constructor(
    message: string,
    readonly offset: number,
    /** Whether the text is not JSON, rather than JSON that does not fit the table. */
    readonly isSyntax = false,
  ) {
    super(message);
  }
}

export type Kind = "object" | "array" | "string" | "number" | "boolean" | "null";

const NUMBER = /^-?(?:(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|Infinity)$|^NaN$/;
/** 1 for the bytes that a number or a word may hold. */
const IN_WORD = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(/[\w.+-]/.test(String.fromCharCode(byte))),
);
const POWERS = Array.from({ length: 16 }, (_, k) => Number(`1e${k}`));

/**
 * Steps through JSON text. `JSON.parse` would round large integers, lose the point of `1.0` and
 * reorder keys that are numbers. Python's `NaN` and `Infinity`, and a trailing comma, are accepted.
 */
export class Tokens {
  at = 0;
  /** The bytes of the last string, without its quotes, or of the last number. */
  start = 0;
  stop = 0;
  hasEscapes = false;
  /** Whether the last number had no point and no exponent. */
  isWhole = false;

  constructor(
    readonly bytes: Buffer,
    readonly end = bytes.length,
  ) {}

  /** The next byte that is not white space; -1 at the end. */
  peek(): number {
    const { bytes, end } = this;
    for (; this.at < end; this.at++) {
      const byte = bytes[this.at];
      if (byte > 32 || (byte !== 32 && byte !== 10 && byte !== 13 && byte !== 9)) return byte;
    }
    return -1;
  }

  /** The kind of the next value, by its first byte. */
  kind(): Kind {
    const byte = this.peek();
    if (byte === QUOTE) return "string";
    if ((byte >= 48 && byte <= 57) || byte === 45 || byte === 78 || byte === 73) return "number";
    if (byte === 110) return "null";
    if (byte === 116 || byte === 102) return "boolean";
    if (byte === OPEN_OBJECT) return "object";
    if (byte === OPEN_ARRAY) return "array";
    throw this.expected("a value");
  }

  /** Passes an opening bracket, or else what follows an item. Says whether an item comes next. */
  more(close: number, isFirst: boolean): boolean {
    if (isFirst || this.peek() === COMMA) this.at++;
    else if (this.peek() !== close) throw this.expected(`a comma or ${String.fromCharCode(close)}`);
    if (this.peek() !== close) return true;
    this.at++;
    return false;
  }

  /** Passes a key and its colon; the key is then the last string. */
  key(): void {
    if (this.peek() !== QUOTE) throw this.expected("a key in double quotes");
    this.string();
    if (this.peek() !== COLON) throw this.expected("a colon");
    this.at++;
  }

  string(): void {
    const { bytes, end } = this;
    let at = (this.start = this.at + 1);
    this.hasEscapes = false;
    for (let byte; at < end && (byte = bytes[at]) !== QUOTE && byte !== 10; at++) {
      if (byte !== BACKSLASH) continue;
      this.hasEscapes = true;
      at++;
    }
    this.at = Math.min(at, end);
    if (at >= end || bytes[at] !== QUOTE) throw this.expected("the end of a string");
    this.stop = this.at++;
  }

  /** The last string or number. */
  text(): string {
    const raw = this.bytes.toString("utf8", this.start, this.stop);
    if (!this.hasEscapes) return raw;
    try {
      return JSON.parse(`"${raw}"`);
    } catch {
      throw new RecordError("a string has an escape that JSON does not allow", this.start, true);
    }
  }

  /** The nearest double; `text` has the digits. */
  number(): number {
    const { bytes } = this;
    this.word();
    const { start, stop } = this;
    const first = bytes[start] === 45 ? start + 1 : start;
    let value = 0;
    let point = stop;
    for (let at = first; at < stop; at++) {
      const digit = bytes[at] - 48;
      if (digit >>> 0 <= 9) value = value * 10 + digit;
      else if (digit === -2 && point === stop && at + 1 < stop) point = at;
      else value = NaN;
    }
    if (
      value >= 0 &&
      stop - first <= 15 &&
      point > first &&
      (bytes[first] !== 48 || point === first + 1)
    ) {
      this.isWhole = point === stop;
      if (point < stop) value /= POWERS[stop - point - 1];
      return first > start ? -value : value;
    }
    const text = this.text();
    if (!NUMBER.test(text)) throw this.expected("a value", start);
    this.isWhole = /^-?\d+$/.test(text);
    return Number(text);
  }

  /** `true`, `false` or `null`. */
  literal(): boolean | null {
    this.word();
    for (const [spelling, value] of LITERALS) if (this.lastIs(spelling)) return value;
    throw this.expected("a value", this.start);
  }

  /** Whether the last string or word is exactly these bytes. */
  lastIs(wanted: Uint8Array): boolean {
    const { bytes, start } = this;
    if (this.stop - start !== wanted.length) return false;
    for (let i = 0; i < wanted.length; i++) if (bytes[start + i] !== wanted[i]) return false;
    return !this.hasEscapes;
  }

  skipValue(depth = 0): void {
    const kind = this.kind();
    if (kind === "string") this.string();
    else if (kind === "number") this.number();
    else if (kind === "null" || kind === "boolean") this.literal();
    else {
      checkNesting(depth);
      const close = kind === "array" ? CLOSE_ARRAY : CLOSE_OBJECT;
      for (let isFirst = true; this.more(close, isFirst); isFirst = false) {
        if (kind === "object") this.key();
        this.skipValue(depth + 1);
      }
    }
  }

  /** Passes the next value, and gives it as it is written. */
  rawValue(): string {
    this.peek();
    const start = this.at;
    this.skipValue();
    return this.bytes.toString("utf8", start, this.at);
  }

  expected(what: string, at = this.at): RecordError {
    const [found] = this.bytes.toString("utf8", at, Math.min(this.end, at + 30)).split(/[\r\n]/);
    const actual =
      at >= this.end
        ? "the text ends, so the file may be truncated"
        : found
          ? `found ${quote(found)}`
          : "the line ends";
    return new RecordError(`this is not JSON: expected ${what}, but ${actual}`, at, true);
  }

  private word(): void {
    const { bytes, end } = this;
    let at = (this.start = this.at);
    while (at < end && IN_WORD[bytes[at]] === 1) at++;
    this.stop = this.at = at;
    this.hasEscapes = false;
  }
}

const LITERALS = [null, true, false].map((value) => [Buffer.from(String(value)), value] as const);
