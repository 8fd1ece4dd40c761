import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { FusebookError, UnsupportedError } from "fusebook";
import { toValues } from "#engine/columns/values.js";
import { cellText, resultLines, sortedRows, typeLetter } from "./cells.js";
import { isOtherEncoding, isOtherValidOrder, isTruncatedPercentile } from "./differences.js";
import { classOf, isSameError } from "./errors/compare.js";

/** By place, what the Python package says where a record's own text does not tell its error. */
export const ERROR_TEXTS = new URL("errors/texts.json", import.meta.url);
const errorTexts = JSON.parse(readFileSync(ERROR_TEXTS, "utf8"));

/**
 * Runs one record. The `verdict` is "passed", "plan" for one of DataFusion's own plans, or how it failed:
 *
 * - "wrong": other rows or types than expected
 * - "accepted": an answer where DataFusion gives an error
 * - "other error": an error, but not of the class of DataFusion's, or not about the same thing
 * - "unsupported", "error": no answer
 * - "crash": an error that Fusebook did not raise on purpose, or the time limit
 * - "encoding": the same values, but a type is described without its Arrow encoding or nullability
 * - "deliberate": only one of the documented differences from DataFusion
 */
export async function judge(ctx, record, milliseconds) {
  const explains = /^(\s|--.*\n)*explain\b/i.test(record.sql);
  if (explains && record.lines) return { verdict: "plan" };
  let result;
  try {
    result = await execute(ctx, record.sql, AbortSignal.timeout(milliseconds));
  } catch (error) {
    return judgeError(record, error);
  }
  if (record.error !== undefined) {
    return { verdict: "accepted", detail: `expected the error: ${record.error.slice(0, 300)}` };
  }
  return record.kind === "query" ? judgeRows(record, result) : judgeCount(record, result);
}

async function execute(ctx, sql, signal) {
  const frame = await ctx.run(sql, [], { signal });
  const rowsOf = async (plan) => {
    const rows = [];
    for (const { columns, length } of await frame.query("collect", { signal }, plan).collect()) {
      const cells = columns.map((column) =>
        toValues(column).map((value) => cellText(column.type, value)),
      );
      for (let row = 0; row < length; row++) rows.push(cells.map((column) => column[row]));
    }
    return rows;
  };
  const { plan } = frame;
  const types = plan.columns.map(({ type }) => typeLetter(type)).join("");
  return { rows: await rowsOf(plan), types, plan, rowsOf };
}

function judgeError(record, error) {
  const detail = String(error?.message);
  if (!(error instanceof FusebookError))
    return { verdict: "crash", detail: error?.stack ?? detail };
  if (record.error !== undefined) {
    const expected = classOf(record.error)
      ? record.error
      : (errorTexts[record.place] ?? record.error);
    if (isSameError(expected, error)) return { verdict: "passed" };
    return { verdict: "other error", detail: `expected: ${expected.slice(0, 200)}\n${detail}` };
  }
  if (error instanceof UnsupportedError) return { verdict: "unsupported", detail };
  if (/overflow/i.test(detail) && /\bU?Int\d/.test(detail)) {
    return { verdict: "deliberate", detail: `integers do not wrap: ${detail}` };
  }
  return { verdict: "error", detail };
}

function judgeCount({ count }, { rows }) {
  // The suite writes "count 0" for a statement with no result, and counts the result's rows.
  if (count === undefined || [rows.length, Number(rows[0]?.[0])].includes(count))
    return { verdict: "passed" };
  return { verdict: "wrong", detail: `expected a count of ${count}` };
}

async function judgeRows(record, { rows, types, plan, rowsOf }) {
  const isHashed = /^\d+ values hashing to /.test(record.lines[0]);
  const lines = isHashed
    ? [digestOf(sortedRows(rows, record.sort))]
    : resultLines(rows, record.sort);
  const sameLines = matches(record.lines, lines);
  // A `?` is any type without a letter, such as a dictionary of numbers, which here is the number.
  const sameTypes =
    new RegExp(`^${record.types.replaceAll("?", ".")}$`).test(types) ||
    (record.types === "" && rows.length === 0);
  if (sameLines && sameTypes) return { verdict: "passed" };
  const detail = sameLines
    ? `expected the types ${record.types}, got ${types}`
    : contrast(record.lines, lines);
  const because = (verdict, reason) => ({ verdict, detail: `${reason}\n${detail}` });
  if (!sameTypes) {
    const isTruncated = isTruncatedPercentile(record, lines);
    return isTruncated
      ? because("deliberate", "an approximate percentile of integers is an integer")
      : { verdict: "wrong", detail };
  }
  if (isOtherEncoding(record, lines))
    return because("encoding", "a type here has no encoding, and admits null");
  if (
    lines.length === record.lines.length &&
    (await isOtherValidOrder(record, plan, rowsOf).catch(() => false))
  ) {
    return because("deliberate", "another order of rows that the query leaves open");
  }
  return { verdict: "wrong", detail };
}

function digestOf(rows) {
  const cells = rows.flat();
  const hash = createHash("md5").update(cells.map((cell) => `${cell}\n`).join(""));
  return `${cells.length} values hashing to ${hash.digest("hex")}`;
}

function matches(expected, actual) {
  const pieces = expected.join("\n").split("<slt:ignore>");
  if (pieces.length === 1)
    return expected.length === actual.length && pieces[0] === actual.join("\n");
  const escaped = pieces.map((piece) => piece.replace(/[^\w\s]/g, "\\$&"));
  return new RegExp(`^${escaped.join("[^]*?")}`).test(actual.join("\n"));
}

function contrast(expected, actual) {
  const first = Math.max(
    expected.findIndex((line, k) => line !== actual[k]),
    0,
  );
  const show = (mark, lines) => lines.slice(first, first + 4).map((line) => `${mark} ${line}`);
  const heading = `expected (-) ${expected.length} lines, got (+) ${actual.length}; from line ${first + 1}:`;
  return [heading, ...show("-", expected), ...show("+", actual)].join("\n");
}
