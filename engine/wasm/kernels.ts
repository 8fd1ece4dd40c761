import { readFileSync } from "node:fs";
import type { ParquetKernels } from "./parquet-kernels.js";
import { WebAssembly } from "./runtime.js";

type Flag = number | boolean;

/** The exports of assembly/index.ts, where each is described. */
export interface Kernels extends ParquetKernels {
  layOut(...addresses: number[]): void;
  setDialect(delimiter: number, quote: number, escape: number, comment: number, trim: Flag): void;
  findRegular(size: number): number;
  findBytewise(size: number, quotesClose: Flag): number;
  selectRows(lineCount: number, width: number, allowsShort: Flag, keepsEmpty: Flag): number;
  readonly emptyRows: { readonly value: number };
  readonly raggedRows: { readonly value: number };
  selectColumn(column: number, fromRow: number, toRow: number): void;
  copyStrings(length: number, bytes: number, offsets: number): number;
  internStrings(
    length: number,
    bytes: number,
    offsets: number,
    table: number,
    bits: number,
  ): number;
  readIntegers(length: number, least: number, greatest: number): number;
  readFloats(length: number, point: number): number;
  readDecimals(length: number, point: number, scale: number, greatest: number): number;
  readBooleans(length: number): number;
  readDates(length: number, order: number): number;
  readTimestamps(length: number, order: number, mostDigits: number, perSecond: number): number;
  readWideIntegers(length: number): void;
  readWideTimestamps(length: number, order: number, perSecond: number): void;
  approximate(length: number): void;
  scanRecords(at: number, root: number, mostRows: number): number;
  readonly scannedEnd: { readonly value: number };
  wholeObjects(size: number): number;
  writeRows(
    columns: number,
    count: number,
    texts: number,
    delimiter: number,
    quote: number,
    row: number,
    length: number,
    limit: number,
  ): number;
  readonly writtenEnd: { readonly value: number };
  leastKey(keys: number, count: number): number;
  greatestKey(keys: number, count: number): number;
  gatherStrings(
    keys: number,
    count: number,
    first: number,
    offsets: number,
    bytes: number,
    output: number,
    room: number,
  ): Flag;
  operateWide(
    operation: number,
    a: number,
    b: number,
    step: number,
    valid: number,
    count: number,
    limits: number,
  ): Flag;
  snappy(start: number, end: number, output: number, table: number): number;
  unzstd(at: number, end: number, output: number, outputEnd: number, room: number): Flag;
  unsnappy(at: number, end: number, output: number, outputEnd: number): Flag;
}

/** Kernels, and regions of their memory. */
export interface Workspace {
  readonly kernels: Kernels;
  readonly buffer: ArrayBuffer;
  readonly addresses: readonly number[];
}

const PAGE_BYTES = 65_536;
/** Follows each region, for the loads and stores that run over. */
export const SLACK = 128;
let module: object | undefined;

/**
 * Makes scratch space for one user. Each call of the result lays out regions of the given sizes,
 * the first at address 0, over what the last call gave. Memory of `keptBytes` is used again and
 * again, and pages of it that are never touched cost nothing; a larger need gets memory of its own.
 */
export function scratchSpace(keptBytes: number): (...sizes: number[]) => Workspace {
  let kept: Omit<Workspace, "addresses"> | undefined;
  return (...sizes) => {
    let total = 0;
    const addresses = sizes.map((size) => {
      const address = total;
      total += Math.ceil(size / 64) * 64 + SLACK;
      return address;
    });
    const { kernels, buffer } =
      total > keptBytes ? instantiate(total) : (kept ??= instantiate(keptBytes));
    return { kernels, buffer, addresses };
  };
}

/** The memory never grows: that detaches its buffer, after which V8 slows every typed array down. */
export function instantiate(size: number): Omit<Workspace, "addresses"> {
  module ??= new WebAssembly.Module(readFileSync(new URL("kernels.wasm", import.meta.url)));
  const memory = new WebAssembly.Memory({ initial: Math.ceil(size / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { kernels: exports as Kernels, buffer: memory.buffer };
}
