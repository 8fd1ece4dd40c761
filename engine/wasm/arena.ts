import { ExecutionError } from "../errors.js";
import { instantiate, type Kernels, SLACK } from "./kernels.js";

/** Pages of it that are never touched cost nothing. */
const FIRST_BYTES = 2 ** 24;
/** Addresses must stay positive as 32-bit integers. */
const MAX_BYTES = 2 ** 31 - 2 ** 16;
/** An idle arena that is larger is left to the garbage collector, until it is needed again. */
const KEPT_BYTES = 2 ** 25;
const MAX_IDLE = 2;

/** The bytes of an arena from `at` up to `end`. */
export interface Span {
  readonly at: number;
  readonly end: number;
}

const idle: { deref(): Arena | undefined }[] = [];

/**
 * WebAssembly memory for a job whose data stays there between calls, such as reading a row group.
 * Addresses hold until `release`, and none is 0. `kernels` and `bytes` hold until the next `allocate`.
 */
export class Arena {
  kernels: Kernels;
  bytes: Uint8Array;
  private used = SLACK;

  private constructor() {
    const { kernels, buffer } = instantiate(FIRST_BYTES);
    this.kernels = kernels;
    this.bytes = new Uint8Array(buffer);
  }

  static acquire(): Arena {
    return idle.pop()?.deref() ?? new Arena();
  }

  release(): void {
    this.used = SLACK;
    if (idle.length < MAX_IDLE)
      idle.push(this.bytes.length > KEPT_BYTES ? new WeakRef(this) : { deref: () => this });
  }

  /** Room that is not cleared. */
  allocate(size: number): number {
    const address = this.used;
    const end = address + Math.ceil(size / 64) * 64 + SLACK;
    if (!(size >= 0)) throw new RangeError("a size is negative or missing");
    if (end > this.bytes.length) this.grow(end);
    this.used = end;
    return address;
  }

  /** Where a copy of the bytes now is. V8 copies from shared memory quickly only to the same alignment. */
  add(bytes: Uint8Array): number {
    const address = this.allocate(bytes.length + 8) + (bytes.byteOffset % 8);
    this.bytes.set(bytes, address);
    return address;
  }

  view(address: number, length: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, address, length);
  }

  words(address: number, length: number): Int32Array {
    return new Int32Array(this.bytes.buffer, address, length);
  }

  doubles(address: number, length: number): Float64Array {
    return new Float64Array(this.bytes.buffer, address, length);
  }

  /** By moving to another memory, since growing this one would detach its buffer. */
  private grow(needed: number): void {
    if (needed > MAX_BYTES)
      throw new ExecutionError("One row group needs more than 2 GiB at once, which is the limit.");
    const { kernels, buffer } = instantiate(Math.min(needed * 4, MAX_BYTES));
    const old = this.view(0, this.used);
    this.kernels = kernels;
    (this.bytes = new Uint8Array(buffer)).set(old);
  }
}

/** A part of an arena that is used again and again, for contents of varying size. */
export class Region {
  private address = 0;
  private size = -1;

  constructor(private readonly arena: Arena) {}

  /** Its address, with room for `size` bytes. What it held is lost if it has to move. */
  reserve(size: number): number {
    if (!(size <= this.size && size >= 0)) {
      const room = size + (this.size < 0 ? 0 : Math.min(size >> 1, 2 ** 24));
      this.address = this.arena.allocate(room);
      this.size = room;
    }
    return this.address;
  }
}
