export type Row = readonly string[];

/** The most lines that a title may take. */
const MOST_TITLE_ROWS = 30;

export function countFilled(row: Row): number {
  return row.filter((cell) => cell.trim() !== "").length;
}

/** Whether a cell is a number or a date, as few names are. */
export function looksLikeData(cell: string): boolean {
  return /^\s*[+-]?[.,]?\d[\d.,:/ T-]*$/.test(cell);
}

/** Which of a file's first rows is its header: the first with any text, unless that is a title. */
export function findHeader(rows: readonly Row[]): number {
  const first = Math.max(0, rows.findIndex(countFilled));
  const width = usualWidth(rows.slice(first + 1).filter(countFilled));
  // A title has a cell or two, perhaps padded with delimiters to the width of the table.
  const isSparse = (row: Row): boolean => {
    const filled = countFilled(row);
    return (
      filled * 2 <= width ||
      (filled <= 2 && filled < width) ||
      (row[0].startsWith("#") && row.length < width)
    );
  };
  const header = rows.findIndex((row) => countFilled(row) > 0 && !isSparse(row));
  if (width < 2 || header <= first || header > first + MOST_TITLE_ROWS) return first;
  const [titles, names, data] = [rows.slice(first, header), rows[header], rows.slice(header + 1)];
  if (names.length < width || data.length === 0) return first;

  const isUnpadded = titles.every((row) => row.length < width);
  const isSetApart = countFilled(rows[header - 1]) === 0;
  if (isUnpadded && isSetApart) return header;
  // Without that, sparse rows could as well be a header with unnamed columns, or a ragged one.
  const isProse = titles.every((row) => row.length === 1 && (width > 2 || /[\s:]|^$/.test(row[0])));
  if (looksLikeData(names[0]) || (!isProse && names.some(looksLikeData))) return first;
  const headsData = names.some((_, k) => data.some((row) => looksLikeData(row[k] ?? "")));
  const isNamed = countFilled(rows[first]) === rows[first].length && rows[first].length >= width;
  return !isNamed && (isSetApart || isProse || headsData) ? header : first;
}

/** The commonest number of fields, less those at the end that are always empty. */
function usualWidth(rows: readonly Row[]): number {
  const counts = new Map<number, number>();
  for (const { length } of rows) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  const used = rows.map((row) => row.findLastIndex((cell) => cell.trim() !== "") + 1);
  return Math.min(width, Math.max(0, ...used));
}
