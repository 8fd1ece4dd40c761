import { scratchSpace, type Workspace } from "../../wasm/kernels.js";
import { type Fields, TABLE_BYTES } from "../text/fields.js";
import { RUN_BYTES } from "../text/runs.js";

/** The kinds of value that wasm/assembly/json-records.ts tells apart, in its order. */
export const TAGS = [
  "null",
  "string",
  "boolean",
  "object",
  "array",
  "whole",
  "long",
  "fraction",
] as const;
export type Tag = (typeof TAGS)[number];

/** What is expected at one place in the records. */
export interface Entry {
  readonly name: string;
  /** Null is always allowed. */
  readonly tags: readonly Tag[];
  readonly isWanted?: boolean;
  /** An object's members, or one entry for an array's items. Without them, anything will do. */
  readonly children?: readonly Entry[];
  /** Whether an object may have other keys. */
  readonly isOpen?: boolean;
}

/** One entry's values in the rows last scanned. `quoted` has their tags. */
export interface Slot extends Fields {
  readonly starts: Int32Array;
  readonly stops: Int32Array;
}

export const BATCH_ROWS = 16_384;
const ENTRY_FIELDS = 7;
const ENTRY_BYTES = 2 ** 22;
const SLOT_BYTES = 2 ** 23;
/** For each row, a slot has a start, a stop and a tag. */
const ROW_BYTES = 9;
const scratch = scratchSpace(RUN_BYTES * 28);

/** Finds the values in JSON records. Scanners share their memory, so each must be done with before the next is made. */
export class Scanner {
  /** The text, for the caller to fill. Scanning unescapes keys and wanted strings in place. */
  readonly bytes: Buffer;
  /** Where the next record starts, or whatever the last scan stopped at. */
  at = 0;
  /** The most rows that one scan takes. */
  capacity = 0;
  private length = 0;
  private readonly space: Workspace;
  private slots = new Map<Entry, number>();

  constructor(size: number) {
    const perRow = [8, 4].map((bytes) => bytes * (BATCH_ROWS + 1));
    this.space = scratch(size + 1, ENTRY_BYTES, SLOT_BYTES, ...perRow, size, TABLE_BYTES);
    new Uint8Array(this.space.buffer)[size] = 0;
    this.bytes = Buffer.from(this.space.buffer, 0, size);
  }

  /** The length of the whole objects at the start of the text. */
  wholeObjects(): number {
    return this.space.kernels.wholeObjects(this.bytes.length);
  }

  /** Sets what records look like. False if there is no room for so many entries. */
  expect(root: Entry): boolean {
    const { buffer, addresses } = this.space;
    const entries = [root];
    for (const { children = [] } of entries) for (const child of children) entries.push(child);
    const names = entries.map(({ name }) => Buffer.from(name));
    const tableBytes = entries.length * ENTRY_FIELDS * 4;
    if (names.reduce((total, { length }) => total + length, tableBytes) > ENTRY_BYTES) return false;
    const wanted = entries.filter(({ isWanted }) => isWanted);
    // A multiple of 4 keeps every slot aligned.
    const rows = Math.min(
      BATCH_ROWS,
      this.bytes.length / 2 + 4,
      SLOT_BYTES / ROW_BYTES / wanted.length,
    );
    this.capacity = rows & ~3;
    this.slots = new Map(
      wanted.map((entry, k) => [entry, addresses[2] + k * this.capacity * ROW_BYTES]),
    );
    const [memory, table] = [new Uint8Array(buffer), new Int32Array(buffer, addresses[1])];
    const addressOf = (index: number): number => addresses[1] + index * ENTRY_FIELDS * 4;
    let [nameAt, nextChild] = [addressOf(entries.length), 1];
    entries.forEach((entry, k) => {
      const { tags, children, isOpen = false } = entry;
      const allowed = tags.reduce((mask, tag) => mask | (1 << TAGS.indexOf(tag)), 1);
      const range = children ? [nextChild, (nextChild += children.length)].map(addressOf) : [0, 0];
      const slot = this.slots.get(entry) ?? 0;
      table.set(
        [nameAt, names[k].length, allowed, slot, ...range, Number(isOpen)],
        k * ENTRY_FIELDS,
      );
      memory.set(names[k], nameAt);
      nameAt += names[k].length;
    });
    return this.capacity > 0;
  }

  /** Takes records that are as expected, and counts them. */
  scan(): number {
    const { kernels, buffer, addresses } = this.space;
    new Uint8Array(buffer, addresses[2], this.slots.size * this.capacity * ROW_BYTES).fill(0);
    this.length = kernels.scanRecords(this.at, addresses[1], this.capacity);
    this.at = kernels.scannedEnd.value;
    return this.length;
  }

  /** Points the kernels at a wanted entry's values. */
  select(entry: Entry): Slot {
    const { length, capacity } = this;
    const { kernels, buffer, addresses } = this.space;
    const [values, offsets, bytes, table] = addresses.slice(3);
    const starts = this.slots.get(entry) as number;
    const [stops, tags] = [starts + capacity * 4, starts + capacity * 8];
    kernels.layOut(0, 0, 0, 0, starts, stops, tags, values);
    return {
      kernels,
      length,
      starts: new Int32Array(buffer, starts, length),
      stops: new Int32Array(buffer, stops, length),
      quoted: new Uint8Array(buffer, tags, length),
      values: new Float64Array(buffer, values, length),
      pool: [bytes, offsets, table],
    };
  }
}
