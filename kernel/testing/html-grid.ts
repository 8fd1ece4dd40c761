import type { Grid } from "./grid.js";

const rowPattern = /<tr[\s>].*?<\/tr>\n?/gs;
const cellPattern = /<t([dh])[\s>].*?<\/t\1>/gs;

/** The cells of an HTML table, as markup. Its first row is the header. */
export function parseHtmlGrid(html: string): Grid<string> {
  const [header = [], ...rows] = rowsIn(html).map((row) => row.match(cellPattern) ?? []);
  const names = header.map((cell) => cell.replace(/<br>.*|<[^>]*>/gs, ""));
  return { names, types: header, rows };
}

/** The HTML with the rows under its header in one fixed order, to compare without their own. */
export function sortHtmlRows(html: string): string {
  const [header, ...rows] = rowsIn(html);
  const sorted = [header, ...rows.sort()];
  let next = 0;
  return html.replace(rowPattern, () => sorted[next++]);
}

function rowsIn(html: string): string[] {
  return html.match(rowPattern) ?? [];
}
