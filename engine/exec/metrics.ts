/** An operator's rows and milliseconds, in a pair of shared cells for each thread. */
export type Meter = Float64Array;

/** There may be as many workers as threads, while the query's own thread only waits. */
export function newMeter(threads: number): Meter {
  return new Float64Array(new SharedArrayBuffer((threads + 1) * 16));
}

export function countRows(meter: Meter, thread: number, rows: number): void {
  meter[thread * 2] += rows;
}

export function countTime(meter: Meter, thread: number, milliseconds: number): void {
  meter[thread * 2 + 1] += milliseconds;
}

/** The totals of all threads. */
export function readMeter(meter: Meter): { rows: number; milliseconds: number } {
  const total = { rows: 0, milliseconds: 0 };
  for (let at = 0; at < meter.length; at += 2) {
    total.rows += meter[at];
    total.milliseconds += meter[at + 1];
  }
  return total;
}
