import type { Grid, Place } from "./grid.js";

/** Where a key takes the cursor, as in ARIA's grid pattern; undefined for any other key. */
export function destination(grid: Grid, event: KeyboardEvent): Place | undefined {
  const { row, column } = grid.cursor;
  const isFar = event.ctrlKey || event.metaKey;
  const [lastRow, lastColumn] = [grid.lastRow, grid.columns.length - 1];
  switch (event.key) {
    case "ArrowUp":
      return { row: isFar ? 0 : row - 1, column };
    case "ArrowDown":
      return { row: isFar ? lastRow : row + 1, column };
    case "ArrowLeft":
      return { row, column: isFar ? 0 : column - 1 };
    case "ArrowRight":
      return { row, column: isFar ? lastColumn : column + 1 };
    case "PageUp":
      return { row: Math.max(row - grid.shownRows, 0), column };
    case "PageDown":
      return { row: row + grid.shownRows, column };
    case "Home":
      return { row: isFar ? 0 : row, column: 0 };
    case "End":
      return { row: isFar ? lastRow : row, column: lastColumn };
    default:
      return undefined;
  }
}
