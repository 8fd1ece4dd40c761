// Tells why an answer differs from a record's, where the cause is one that the manual lists.
import { parseType, typeName } from "#engine/types/type-name.js";
import { resultLines } from "./cells.js";

/**
 * Whether the expected lines are as good an answer as ours: rows of the query without its LIMIT,
 * each sorting equal to the row that we gave in its place. `rowsOf` runs a plan.
 */
export async function isOtherValidOrder(record, plan, rowsOf) {
  const { offset = 0 } = plan.kind === "limit" ? plan : {};
  const unlimited = plan.kind === "limit" ? plan.input : plan;
  const sorted = [unlimited, unlimited.input].find((node) => node?.kind === "sort");
  const isOrdered = endsOrdered(record.sql);
  const source = isOrdered && sorted ? sorted : unlimited;
  const position = ({ id }) => source.columns.findIndex((column) => column.id === id);
  const keys = isOrdered ? (sorted?.keys.map(({ expr }) => position(expr)) ?? [-1]) : [];
  const shown = plan.columns.map(position);
  if ([...keys, ...shown].includes(-1) || ((record.sort ?? "nosort") !== "nosort" && isOrdered))
    return false;

  const rows = (await rowsOf(source)).map((row) => ({
    key: JSON.stringify(keys.map((k) => row[k])),
    line: resultLines([shown.map((k) => row[k])])[0],
  }));
  const unused = new Map();
  for (const { key, line } of rows) unused.set(key + line, (unused.get(key + line) ?? 0) + 1);
  return record.lines.every((line, k) => {
    const wanted = rows[offset + k]?.key + line;
    return unused.set(wanted, (unused.get(wanted) ?? 0) - 1).get(wanted) >= 0;
  });
}

/** Whether the outermost query has an ORDER BY. */
function endsOrdered(sql) {
  let outer = sql.trim().replace(/^\(([^]*)\);?$/, "$1");
  for (let last; last !== outer;) [last, outer] = [outer, outer.replace(/\([^()]*\)/g, "")];
  return /order\s+by/i.test(outer);
}

/** Whether the lines are the expected ones, but for the fractions of approximate percentiles. */
export function isTruncatedPercentile(record, lines) {
  const cells = (each) => each.join(" ").split(" ");
  const [expected, actual] = [cells(record.lines), cells(lines)];
  const isSame = (cell, k) => cell === actual[k] || Math.trunc(cell) === Number(actual[k]);
  return (
    /approx_(median|percentile)/i.test(record.sql) &&
    expected.length === actual.length &&
    expected.every(isSame)
  );
}

/** A type's name with its arguments, which may nest six deep. */
const BRACKETS = Array(5)
  .fill()
  .reduce((inner) => `\\((?:[^()]|${inner})*\\)`, "\\([^()]*\\)");
const TYPE_NAME = new RegExp(`\\b[A-Z]\\w+(?:${BRACKETS})?`, "g");

/**
 * Whether the lines differ only in what types here do not hold: an Arrow encoding, such as
 * Utf8View, or that a computed column is never null.
 */
export function isOtherEncoding(record, lines) {
  const plain = (name) => {
    try {
      return typeName(parseType(name));
    } catch {
      return name;
    }
  };
  const describes = /^\s*(desc|show)|information_schema/i.test(record.sql);
  const normal = (each) => {
    const text = each.join("\n").replace(TYPE_NAME, plain);
    return describes ? text.replace(/\bNO\b/g, "YES") : text;
  };
  return normal(record.lines) === normal(lines);
}
