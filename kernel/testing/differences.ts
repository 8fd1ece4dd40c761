import { diffLines } from "diff";
import { escapeControlCodes } from "../../values/control-codes.js";
import { cellMatches } from "./cell-match.js";
import type { ActualGrid, Grid } from "./grid.js";
import { cellText } from "./notation.js";
import type { MatchOptions } from "./options.js";
import { type Leftovers, unmatchedInAnyOrder, unmatchedInOrder } from "./row-pairing.js";

/** How far ahead to look for the row that a changed one has become. */
const lookAhead = 50;

/** One line for each way in which two tables differ; none if they match. Rows count from 1. */
export function gridDifferences(
  expected: Grid<string>,
  actual: ActualGrid,
  { ignoreRowOrder, tolerance }: MatchOptions,
): string[] {
  if (expected.names.join("|") !== actual.names.join("|")) {
    return [`columns: ${contrast(rowText(expected.names), rowText(actual.names))}`];
  }
  const types = (expected.types ?? []).flatMap((type, at) => {
    const got = actual.types?.[at] ?? "";
    return type === got ? [] : [`type of column ${actual.names[at]}: ${contrast(type, got)}`];
  });
  const matches = (want: number, got: number): boolean =>
    expected.rows[want].length === actual.rows[got].length &&
    actual.rows[got].every((cell, at) => cellMatches(expected.rows[want][at], cell, tolerance));
  const all = { expected: [...expected.rows.keys()], actual: [...actual.rows.keys()] };
  const inAnyOrder = (): Leftovers[] => unmatchedInAnyOrder(all, matches, !tolerance);
  const runs = ignoreRowOrder ? inAnyOrder() : unmatchedInOrder(all, matches);
  const rows = runs.flatMap((run) => describeRun(run, expected, actual, tolerance));
  const mayBeOrder =
    rows.length > 0 && !ignoreRowOrder && all.expected.length === all.actual.length;
  if (mayBeOrder && inAnyOrder()[0].expected.length === 0) {
    rows.unshift("the rows are the same in another order: sort them, or pass ignoreRowOrder");
  }
  return [...types, ...rows];
}

/** Reads each leftover actual row as a change to the expected row that is most like it. */
function describeRun(
  run: Leftovers,
  expected: Grid<string>,
  actual: ActualGrid,
  tolerance: number | undefined,
): string[] {
  const unclaimed = [...run.expected];
  const lines = run.actual.flatMap((got, place) => {
    const row = actual.rows[got];
    const [best] = unclaimed
      .slice(0, lookAhead)
      .map((want) => {
        const cells = expected.rows[want];
        const wrong = [...row.keys()].filter(
          (at) => !cellMatches(cells[at] ?? "", row[at], tolerance),
        );
        return { want, cells, wrong };
      })
      .sort((a, b) => a.wrong.length - b.wrong.length);
    const canSpare = run.actual.length - place > unclaimed.length;
    if (
      !best ||
      best.cells.length !== row.length ||
      (canSpare && best.wrong.length === row.length)
    ) {
      return [`row ${got + 1} is extra: ${rowText(row.map(cellText))}`];
    }
    unclaimed.splice(unclaimed.indexOf(best.want), 1);
    return best.wrong.map(
      (at) =>
        `row ${got + 1}, column ${actual.names[at]}: ${contrast(best.cells[at], cellText(row[at]))}`,
    );
  });
  const missing = (want: number): string =>
    `expected row ${want + 1} is missing: ${rowText(expected.rows[want])}`;
  return [...lines, ...unclaimed.map(missing)];
}

/** The lines that differ between two texts, marked as in a diff. */
export function lineDifferences(expected: string, actual: string): string[] {
  return diffLines(`${expected}\n`, `${actual}\n`)
    .filter(({ added, removed }) => added || removed)
    .flatMap(({ added, value }) =>
      value
        .slice(0, -1)
        .split("\n")
        .map((line) => `${added ? "+" : "-"} ${escapeControlCodes(line)}`),
    );
}

/** Long values are shown from just before the place where they part. */
function contrast(expected: string, actual: string): string {
  let shared = 0;
  while (shared < expected.length && expected[shared] === actual[shared]) shared++;
  const start = Math.max(expected.length, actual.length) > 200 ? Math.max(0, shared - 40) : 0;
  const show = (text: string): string =>
    (start ? "…" : "") + (shorten(text.slice(start)) || "a null");
  return `expected ${show(expected)}, got ${show(actual)}`;
}

function rowText(cells: readonly string[]): string {
  return `| ${cells.map(shorten).join(" | ")} |`;
}

function shorten(text: string): string {
  return text.length > 200 ? `${text.slice(0, 200)}…` : text;
}
