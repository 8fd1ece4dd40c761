import { ExecutionError } from "../errors.js";

/** What one operator holds. */
export interface Reservation {
  /** Records its size now, and fails the query if that takes the total past the limit. */
  resize(bytes: number): void;
  grow(bytes: number): void;
  /** The most that it could hold, beside what the other operators hold now. */
  available(): number;
}

/** Counts the memory that a query's operators hold, against the session's limit. */
export class MemoryBudget {
  private used = 0;

  constructor(private readonly limit: number) {}

  reserve(operator: string): Reservation {
    let held = 0;
    const resize = (bytes: number): void => {
      this.used += bytes - held;
      const grew = bytes > held;
      held = bytes;
      if (!grew || this.used <= this.limit) return;
      throw new ExecutionError(
        `${operator} needs more memory than the memoryLimit of ${formatBytes(this.limit)} allows: it holds ${formatBytes(held)} of the query's ${formatBytes(this.used)}. Raise memoryLimit in the SessionContext's settings, or filter or limit the rows first.`,
      );
    };
    return {
      resize,
      grow: (bytes) => resize(held + bytes),
      available: () => this.limit - this.used + held,
    };
  }
}

function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), 4);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}
