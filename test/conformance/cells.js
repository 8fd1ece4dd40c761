// Writes results as DataFusion's own harness does, which is how the records hold them.
import { valueFormatter } from "#engine/cast/format-value.js";

const LETTERS = {
  boolean: "B",
  int: "I",
  float: "R",
  decimal: "R",
  utf8: "T",
  date: "D",
  time: "D",
  timestamp: "P",
};

export function typeLetter(type) {
  return LETTERS[type.kind] ?? "?";
}

export function cellText(type, value) {
  if (value === null) return "NULL";
  if (type.kind === "utf8")
    return value.replace(/\n+$/, "").replaceAll("\0", "\\0") || (value ? "" : "(empty)");
  if (type.kind === "float" && !Number.isFinite(value)) return String(value);
  if (typeLetter(type) !== "R") return nestedText(type, value);
  return rounded(
    valueFormatter(type)(value),
    type.kind === "decimal" ? Math.max(type.scale, 1) : 12,
  );
}

function nestedText(type, value) {
  if (value === null) return "NULL";
  switch (type.kind) {
    case "list":
      return `[${value.map((item) => nestedText(type.item, item)).join(", ")}]`;
    case "struct":
      return `{${type.fields.map((field, k) => `${field.name}: ${nestedText(field.type, value[k])}`).join(", ")}}`;
    case "map":
      return `{${value.map(([key, item]) => `${nestedText(type.key, key)}: ${nestedText(type.value, item)}`).join(", ")}}`;
    default:
      return valueFormatter(type)(value);
  }
}

/** Decimal text to so many places, ties to even, without an exponent or trailing zeros. */
export function rounded(text, places) {
  const [, sign, whole, fraction, exponent = 0] = /^(-?)(\d+)\.?(\d*)(?:e([-+]?\d+))?$/.exec(text);
  const shift = places - fraction.length + Number(exponent);
  const digits = BigInt(whole + fraction) * 10n ** BigInt(Math.max(shift, 0));
  const unit = 10n ** BigInt(Math.max(-shift, 0));
  const [quotient, twiceRest] = [digits / unit, (digits % unit) * 2n];
  const goesUp = twiceRest > unit || (twiceRest === unit && quotient % 2n === 1n);
  const padded = String(quotient + BigInt(goesUp)).padStart(places + 1, "0");
  const plain = `${padded.slice(0, -places)}.${padded.slice(-places)}`.replace(/\.?0*$/, "");
  return plain === "0" ? plain : sign + plain;
}

/** The lines that rows of cells are compared as. */
export function resultLines(rows, sort) {
  return sortedRows(rows, sort).map((row) => row.join(" ").trimEnd());
}

/** The rows as the record's mode sorts them. A last cell of several lines becomes numbered rows. */
export function sortedRows(rows, sort) {
  let lines = rows.flatMap((row) => {
    const parts = row.at(-1)?.split("\n") ?? [];
    if (parts.length < 2) return [row];
    const numbered = parts.map((part, k) => [
      `${String(k + 1).padStart(2, "0")})${part.replace(/^\s*/, (blank) => "-".repeat(blank.length))}`,
    ]);
    return [row.slice(0, -1), ...numbered];
  });
  if (sort === "valuesort") lines = lines.flat().map((cell) => [cell]);
  if (sort === "valuesort" || sort === "rowsort") {
    const keyed = lines.map((row) => ({ row, key: Buffer.from(row.join("\0")) }));
    lines = keyed.sort((a, b) => Buffer.compare(a.key, b.key)).map(({ row }) => row);
  }
  return lines;
}
