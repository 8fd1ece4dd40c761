/** The columns that a table shows: all of them, or its two ends around a gap. */
export interface ShownColumns {
  /** Positions in the schema; `undefined` stands for the gap. */
  readonly positions: readonly (number | undefined)[];
  /** Says how many are left out, if any are. */
  readonly note?: string;
}

export function shownColumns(count: number, maxColumns: number): ShownColumns {
  const all = Array.from({ length: count }, (_, position) => position);
  if (count <= maxColumns) return { positions: all };
  const left = Math.ceil(maxColumns / 2);
  return {
    positions: [...all.slice(0, left), undefined, ...all.slice(count - maxColumns + left)],
    note: `Showing ${maxColumns} of ${count} columns.`,
  };
}
