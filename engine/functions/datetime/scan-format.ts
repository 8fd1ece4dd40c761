import type { FormatField, FormatItem } from "./format-items.js";

/** What a text says, field by field. Whether the fields agree is not yet known. */
export type Fields = { [field in FormatField | "offset"]?: number } & { zone?: string };

/** Reads one item at `at` into `fields`, and gives the position after it, or -1. */
type Scanner = (text: string, at: number, fields: Fields) => number;

/** Gives undefined unless the whole text has the format. */
export function formatScanner(items: readonly FormatItem[]): (text: string) => Fields | undefined {
  const scanners = items.map(scannerOf);
  return (text) => {
    const fields: Fields = {};
    let at = 0;
    for (let k = 0; k < scanners.length && at >= 0; k++) at = scanners[k](text, at, fields);
    return at === text.length ? fields : undefined;
  };
}

/** `use` takes the match of a sticky pattern, and says whether it is acceptable. */
function matching(
  pattern: RegExp,
  use: (match: RegExpExecArray, fields: Fields) => boolean,
): Scanner {
  return (text, at, fields) => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    return match && use(match, fields) ? pattern.lastIndex : -1;
  };
}

/** A field may be given twice, but only with one value. */
function set(fields: Fields, field: FormatField | "offset", value: number): boolean {
  return (fields[field] ??= value) === value;
}

function scannerOf(item: FormatItem): Scanner {
  switch (item.kind) {
    case "literal":
      return (text, at) => (text.startsWith(item.text, at) ? at + item.text.length : -1);
    case "space":
      return matching(/\s*/y, () => true);
    case "number": {
      // A sign lifts the limit on a year's digits.
      const signed = item.field === "year" || item.field === "isoYear" ? "[+-]\\d+|" : "";
      const digits = item.field === "epoch" ? "-?\\d+" : `${signed}\\d{1,${item.width}}`;
      return matching(new RegExp(`\\s*(?:${digits})`, "y"), ([text], fields) =>
        set(fields, item.field, Number(text) + 0),
      );
    }
    case "name": {
      const short = item.names.map((name) => name.slice(0, 3).toLowerCase());
      return matching(new RegExp([...item.names, ...short].join("|"), "iy"), ([name], fields) =>
        set(fields, item.field, short.indexOf(name.slice(0, 3).toLowerCase()) + item.first),
      );
    }
    case "fraction": {
      const digits = `(\\d${item.digits ? `{${item.digits}}` : "+"})`;
      const pattern = new RegExp(item.dot ? `(?:\\.${digits})?` : digits, "y");
      return matching(
        pattern,
        ([, text], fields) =>
          !text || set(fields, "nanos", Number(text.slice(0, 9).padEnd(9, "0"))),
      );
    }
    case "offset": {
      const pattern =
        item.spelling === "#"
          ? /\s*(?:z|utc|([-+−])([01]\d|2[0-3])(?:[:\s]*([0-5]\d))?)/iy
          : /\s*([-+−])([01]\d|2[0-3])[:\s]*([0-5]\d)/y;
      return matching(pattern, ([, sign = "+", hours = 0, minutes = 0], fields) => {
        const size = Number(hours) * 3600 + Number(minutes) * 60;
        return set(fields, "offset", sign === "+" ? size : 0 - size);
      });
    }
    case "zone":
      return matching(/\S+/y, ([name], fields) => (fields.zone ??= name) === name);
  }
}
