import { createRequire } from "node:module";

type Rows = readonly (readonly string[])[];

/** Draws rows of cells in a box, left-aligned by display width. Cells hold no control codes. */
export function drawFrame(header: Rows, body: Rows): string[] {
  const widths = header[0].map(() => 0);
  const measure = (row: readonly string[]): number[] => row.map(displayWidth);
  const rows = [...header, ...body].map((cells) => ({ cells, sizes: measure(cells) }));
  for (const { sizes } of rows) {
    sizes.forEach((size, column) => (widths[column] = Math.max(widths[column], size)));
  }
  const rule = `+${widths.map((width) => "-".repeat(width + 2)).join("+")}+`;
  const lines = rows.map(({ cells, sizes }) => {
    const padded = cells.map((text, at) => ` ${text}${" ".repeat(widths[at] - sizes[at])} `);
    return `|${padded.join("|")}|`;
  });
  return [rule, ...lines.slice(0, header.length), rule, ...lines.slice(header.length), rule];
}

let unicodeWidth: ((text: string) => number) | undefined;

/** The library's Unicode tables are slow to load, and ASCII does without them. */
export function displayWidth(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return (unicodeWidth ??= createRequire(import.meta.url)("string-width").default)(text);
}
