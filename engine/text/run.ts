import {
  bigColumn,
  booleanColumn,
  type Column,
  numberColumn,
  pooledColumn,
  type Validity,
} from "../columns/column.js";
import { scatter } from "../columns/combine.js";
import { Pool } from "../columns/pool.js";
import { take } from "../columns/take.js";
import { rowsWhere, sequence, simplifyValidity } from "../columns/validity.js";
import { constantColumn, fromValues } from "../columns/values.js";
import { strideOf, widened } from "../columns/wide.js";
import { ExecutionError } from "../errors.js";
import { BINARY, type DataType, FLOAT64 } from "../types/data-type.js";
import { FIRST_FREE, type Instance, instanceWith, type KernelName } from "./kernels.js";
import { stage } from "./stage.js";
import type { CharacterClass } from "./unicode.js";

/** A kernel, and what to make of its results. */
export interface TextOperation {
  readonly kernel: KernelName;
  readonly returns: DataType;
  /** Those that a pattern among its arguments refers to. */
  readonly classes?: readonly CharacterClass[];
  /** Computes the rows that the kernel declines, or raises their error. */
  readonly fallback?: (args: readonly Column[], length: number) => Column;
}

/** Follows each region, for the loads and stores that run over. */
const SLACK = 64;
/** Addresses stay positive as 32-bit integers. */
const MAX_MEMORY = 2 ** 31;
const DECLINED = 2;

/** A number or a string that is the same for every row. */
export function constantArgument(value: number | string | Uint8Array): Column {
  if (typeof value === "number") return numberColumn(FLOAT64, Float64Array.of(value));
  return fromValues(BINARY, [typeof value === "string" ? Buffer.from(value) : value]);
}

/**
 * Runs a kernel over the rows that are `valid`; the others are null. An argument of one row stands
 * for a constant. Whole numbers come back as they are, so the caller checks their range.
 */
export function runKernel(
  operation: TextOperation,
  args: readonly Column[],
  length: number,
  valid: Validity,
): Column {
  const { column, states } = execute(operation, args, length, valid);
  // A buffer searches with memchr, and a plain array a byte at a time.
  const search = Buffer.from(states.buffer, states.byteOffset, length);
  if (!search.includes(DECLINED)) {
    const isUnchanged = valid !== null && Buffer.compare(valid, states) === 0;
    return { ...column, valid: isUnchanged ? valid : search.includes(0) ? states.slice() : null };
  }
  const declined = rowsWhere(states.map((state) => +(state === DECLINED)));
  const present = states.map((state) => state & 1);
  const narrowed = args.map((arg) =>
    take(arg, arg.length === length ? declined : new Int32Array(declined.length)),
  );
  const rest =
    operation.fallback?.(narrowed, declined.length) ??
    constantColumn(operation.returns, null, declined.length);
  return patched({ ...column, valid: present }, declined, rest);
}

function patched(column: Column, rows: Int32Array, rest: Column): Column {
  const { type, length } = column;
  if (column.layout === "number" && rest.layout === "number") {
    const valid = column.valid as Uint8Array;
    for (let k = 0; k < rows.length; k++) {
      column.values[rows[k]] = rest.values[k];
      valid[rows[k]] = rest.valid?.[k] ?? 1;
    }
    return { ...column, valid: simplifyValidity(valid) };
  }
  const parts = [
    { rows: sequence(length), column },
    { rows, column: rest },
  ];
  const whole = scatter(type, length, parts);
  return { ...whole, valid: simplifyValidity(whole.valid) };
}

/** `states` is a view of the kernels' memory, which holds until they next run. */
function execute(
  { kernel, returns, classes = [] }: TextOperation,
  args: readonly Column[],
  length: number,
  valid: Validity,
): { column: Column; states: Uint8Array } {
  const staged = args.map(stage);
  let free = FIRST_FREE;
  const reserve = (size: number): number => {
    const address = free;
    free += Math.ceil(size / 16) * 16 + SLACK;
    return address;
  };
  const [table, rowStates, results] = [args.length * 16, length, length * 8 + 4].map(reserve);
  const addresses = staged.map(({ size }) => reserve(size));

  // A kernel does not check for room. It traps at the memory's end, and runs again in a larger one.
  for (let room = free - FIRST_FREE; free < MAX_MEMORY; room *= 4) {
    const instance = instanceWith(Math.min(free + room, MAX_MEMORY));
    const { kernels, bytes, words } = instance;
    staged.forEach(({ storage, copyTo }, k) => {
      words.set([addresses[k], args[k].length === 1 ? 0 : -1, storage], table / 4 + k * 4);
      copyTo(instance, addresses[k]);
    });
    const states = bytes.subarray(rowStates, rowStates + length);
    if (valid) states.set(valid);
    else states.fill(1);
    instance.classes = classes;
    kernels.layOut(table, args.length, rowStates, results, free);
    try {
      const isWide = kernels[kernel](length) === 1;
      return { column: readResults(instance, returns, length, results, free, isWide), states };
    } catch (error) {
      if (!(error instanceof Error && error.message.includes("out of bounds"))) throw error;
      if (bytes.length >= MAX_MEMORY) break;
      room = bytes.length - free;
    }
  }
  throw new ExecutionError(
    "A function's text cannot exceed 2 GiB in one batch, arguments and results together. Lower batchSize.",
  );
}

function readResults(
  { bytes }: Instance,
  type: DataType,
  length: number,
  results: number,
  output: number,
  isWide: boolean,
): Column {
  const copy = (address: number, size: number): ArrayBuffer => {
    const target = Buffer.allocUnsafeSlow(size);
    target.set(bytes.subarray(address, address + size));
    return target.buffer;
  };
  if (type.kind === "boolean") return booleanColumn(type, new Uint8Array(copy(results, length)));
  if (type.kind === "utf8" || type.kind === "binary") {
    const offsets = new Int32Array(copy(results, (length + 1) * 4));
    const pool = Pool.ofBytes(new Uint8Array(copy(output, offsets[length])), offsets);
    return pooledColumn(type, identity(length), pool);
  }
  const slots = copy(results, length * 8);
  if (!isWide) return numberColumn(type, new Float64Array(slots));
  const wide = new BigInt64Array(slots);
  if (type.kind === "decimal") return bigColumn(type, widened(wide, strideOf(type)));
  return bigColumn(type, type.kind === "int" && !type.signed ? new BigUint64Array(slots) : wide);
}

let lastIdentity: Int32Array = new Int32Array(0);

/** Columns never change, so the batches of a scan share one array of codes. */
function identity(length: number): Int32Array {
  if (lastIdentity.length === length) return lastIdentity;
  const codes = sequence(length);
  return length > 2 ** 18 ? codes : (lastIdentity = codes);
}
