import {
  booleanColumn,
  type Column,
  numberColumn,
  pooledColumn,
  type PooledColumn,
  type Validity,
} from "../../columns/column.js";
import { grow } from "../../columns/grow.js";
import { Pool } from "../../columns/pool.js";
import { allValid } from "../../columns/validity.js";
import { reader } from "../../columns/values.js";
import type { DataType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Call, Kernel } from "../definition.js";

// For the work that a library does, which takes JavaScript strings.

/** A pool of results is given up at this size, so that a stream's memory stays bounded. */
const KEPT_BYTES = 2 ** 25;
const SCRATCH = Buffer.allocUnsafeSlow(4096);

/** The string that a function is at, as UTF-8 from `start` to `end`, and where its results go. */
export class Entry {
  readonly bytes: Uint8Array;
  start = 0;
  end = 0;
  private readonly offsets: Int32Array;
  private code = 0;

  constructor(
    private readonly source: Pool,
    private readonly results: Pool,
  ) {
    this.bytes = source.bytes;
    this.offsets = source.offsets;
  }

  moveTo(code: number): this {
    this.code = code;
    this.start = this.offsets[code];
    this.end = this.offsets[code + 1];
    return this;
  }

  text(): string {
    return this.source.text(this.code);
  }

  writeBytes(bytes: Uint8Array, length = bytes.length): number {
    return this.results.add(bytes, 0, length);
  }

  write(text: string): number {
    // A UTF-16 unit takes at most three bytes.
    if (text.length * 3 > SCRATCH.length) return this.writeBytes(Buffer.from(text));
    return this.writeBytes(SCRATCH, SCRATCH.write(text));
  }
}

/** Gives a count or a position, 0 or 1 for a boolean, or the code of a string that it wrote. */
export type Step = (entry: Entry) => number;

/** Takes the arguments after the first, with integers as numbers, and does what depends only on them. */
export type Prepare = (...others: never[]) => Step;

/**
 * A kernel for a function of a string, in which a null argument gives null. If the other arguments
 * are constant, a pool entry is computed when a row first uses it, and not again in later batches.
 */
export function entrywise(call: Call, prepare: Prepare): Kernel {
  const stepFor = (others: readonly Value[]): Step =>
    prepare(...(others.map((value) => (typeof value === "bigint" ? Number(value) : value)) as []));
  const others = call.args.slice(1).map((arg) => arg.constant);
  return others.every((value) => value !== undefined)
    ? onceAnEntry(call.returns, () => stepFor(others))
    : onceARow(call.returns, stepFor);
}

interface Memo {
  readonly results: Pool;
  /** Each entry's outcome plus one; 0 until it is known. */
  known: Int32Array;
}

function onceAnEntry(type: DataType, prepare: () => Step): Kernel {
  const memos = new WeakMap<Pool, Memo>();
  let step: Step | undefined;
  return (args, length) => {
    const { codes, pool } = args[0] as PooledColumn;
    let memo = memos.get(pool);
    if (!memo || memo.results.byteSize > KEPT_BYTES) {
      memos.set(pool, (memo = { results: new Pool(), known: new Int32Array(0) }));
    }
    const known = (memo.known = grow(memo.known, pool.size));
    const entry = new Entry(pool, memo.results);
    const valid = allValid(args);
    const outcomes = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      if (valid !== null && !valid[row]) continue;
      const code = codes[row];
      outcomes[row] = (known[code] ||= (step ??= prepare())(entry.moveTo(code)) + 1) - 1;
    }
    return columnOf(type, outcomes, memo.results, valid);
  };
}

function onceARow(type: DataType, prepare: (others: readonly Value[]) => Step): Kernel {
  return (args, length) => {
    const { codes, pool } = args[0] as PooledColumn;
    const readers = args.slice(1).map(reader);
    const results = new Pool();
    const entry = new Entry(pool, results);
    const valid = allValid(args);
    const outcomes = new Int32Array(length);
    for (let row = 0; row < length; row++) {
      if (valid !== null && !valid[row]) continue;
      outcomes[row] = prepare(readers.map((read) => read(row)))(entry.moveTo(codes[row]));
    }
    return columnOf(type, outcomes, results, valid);
  };
}

function columnOf(type: DataType, outcomes: Int32Array, results: Pool, valid: Validity): Column {
  if (type.kind === "boolean") return booleanColumn(type, new Uint8Array(outcomes), valid);
  if (type.kind === "int") return numberColumn(type, new Float64Array(outcomes), valid);
  return pooledColumn(type, outcomes, results, valid);
}
