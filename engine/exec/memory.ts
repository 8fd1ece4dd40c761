import { ExecutionError } from "../errors.js";

/** What one operator holds of its query's limit. Its counters are shared, so any thread can use it. */
export interface Account {
  readonly operator: string;
  readonly limit: number;
  /** What all the query's operators hold. */
  readonly total: BigInt64Array;
  /** What this one holds, and the most that it has. */
  readonly own: BigInt64Array;
}

export function newCounters(count: number): BigInt64Array {
  return new BigInt64Array(new SharedArrayBuffer(count * 8));
}

export function openAccount(operator: string, limit: number, total = newCounters(1)): Account {
  return { operator, limit, total, own: newCounters(2) };
}

export function peakOf({ own }: Account): number {
  return Number(Atomics.load(own, 1));
}

/** Gives back whatever the operator still holds. */
export function closeAccount({ own, total }: Account): void {
  Atomics.sub(total, 0, Atomics.exchange(own, 0, 0n));
}

/** Whether the query could hold this much more, and stay within a share of its limit. */
export function hasRoom({ total, limit }: Account, bytes: number, share: number): boolean {
  return Number(Atomics.load(total, 0)) + bytes <= limit * share;
}

/** Counts more bytes, or fewer. It fails the query, and counts nothing, if that passes the limit. */
export function charge({ operator, limit, total, own }: Account, bytes: number): void {
  const change = BigInt(Math.round(bytes));
  const used = Atomics.add(total, 0, change) + change;
  if (change > 0n && used > limit) {
    Atomics.sub(total, 0, change);
    throw new ExecutionError(
      `${operator} needs more memory than the memoryLimit of ${formatBytes(limit)} allows: it holds ${formatBytes(Number(Atomics.load(own, 0) + change))} of the query's ${formatBytes(Number(used))}. Raise memoryLimit in the SessionContext's settings, or filter or limit the rows first.`,
    );
  }
  const held = Atomics.add(own, 0, change) + change;
  if (held > Atomics.load(own, 1)) Atomics.store(own, 1, held);
}

/** One thing's part of an account. */
export class Reservation {
  private held = 0;

  constructor(private readonly account: Account) {}

  resize(bytes: number): void {
    charge(this.account, Math.round(bytes) - this.held);
    this.held = Math.round(bytes);
  }

  grow(bytes: number): void {
    this.resize(this.held + bytes);
  }
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), 4);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}
