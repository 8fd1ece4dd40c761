import { inspect, isDeepStrictEqual } from "node:util";
import * as fusebook from "fusebook";
import { pick } from "#engine/plan/project.js";
import { mapLeaves } from "#engine/remote/types.js";
import { typeName } from "#engine/types/type-name.js";
import { accepts, columnsOf, quoted } from "./engines.js";

/** What the queries of a suite get: its tables on the engine, and the same tables here. */
export async function scopesFor(engine, tables) {
  const [remote, local] = [engine.ctx, new fusebook.SessionContext()].map((ctx) => ({
    ...fusebook,
    f: fusebook.functions,
    ctx,
  }));
  for (const [name, table] of Object.entries(tables)) {
    const numbered = await prepared(local.ctx.fromArrow(table), engine.dialect).toArrowTable();
    const frames = [await engine.load(`${name}_rows`, numbered), local.ctx.fromArrow(numbered)];
    for (const [k, scope] of [remote, local].entries()) {
      scope.ctx.registerView(name, frames[k].sort(ROW).drop(ROW));
      scope[name] = await scope.ctx.table(name);
    }
  }
  return { remote, local };
}

/** An engine's rows have an order only if they are sorted, so each table is, by this column. */
const ROW = "row number";

/** With its rows numbered, and without the nanoseconds that only DataFusion can hold. */
function prepared(df, dialect) {
  const columns = df.plan.columns.map(({ name, type }) => {
    const inMicros = mapLeaves(type, (leaf) =>
      leaf.unit === "ns" && dialect !== "datafusion" ? { ...leaf, unit: "us" } : leaf,
    );
    return fusebook.col(quoted(name)).cast(typeName(inMicros)).cast(typeName(type)).alias(name);
  });
  return df.select(...columns, fusebook.functions.rowNumber().cast("Int32").alias(ROW));
}

const picked = (df, positions) =>
  df.with(
    pick(
      df.plan,
      positions.map((k) => df.plan.columns[k]),
    ),
  );

/**
 * Runs the columns of a query that the engine does not refuse, there and here. Gives how many those
 * were, and what differs. A query that fails here must fail there.
 */
export async function compare(engine, remote, local, spec = {}) {
  const all = [...local.plan.columns.keys()];
  const takes = (positions) => accepts(() => engine.check(picked(remote, positions)));
  const written = takes(all) ? all : all.filter((k) => takes([k]));
  const problemsOf = async (positions) => {
    const [here, there] = [picked(local, positions), picked(remote, positions)];
    if (!takes(positions)) return undefined;
    const [actual, expected] = await Promise.allSettled([
      engine.run(there),
      here.toArrowTable().then(columnsOf),
    ]);
    if (actual.reason && expected.reason) return [];
    if (positions.length === 1 && /would differ from Fusebook on/.test(actual.reason?.message))
      return [];
    if (actual.value && expected.value)
      return differences(actual.value, expected.value, { ordered: isSorted(here.plan), ...spec });
    if (positions.length > 1) return undefined;
    const [where, { message }] = actual.reason
      ? ["there", actual.reason]
      : ["here", expected.reason];
    return [`${here.plan.columns[0].name}: fails only ${where}: ${message.slice(0, 300)}`];
  };
  let problems = written.length > 0 ? await problemsOf(written) : [];
  if (!problems) {
    problems = [];
    for (const k of written) problems.push(...(await problemsOf([k])));
  }
  return { written: written.length, refused: all.length - written.length, problems };
}

function isSorted(plan) {
  const keepsOrder = ["project", "filter", "limit", "window", "unnest"].includes(plan.kind);
  return plan.kind === "sort" || (keepsOrder && isSorted(plan.input));
}

export function differences(actual, expected, { ordered, unordered, tolerance = 1e-9, typesOnly }) {
  const headings = (columns) => columns.map(({ name, type }) => `${name}: ${typeName(type)}`);
  const [found, wanted] = [actual, expected].map(headings);
  const misnamed = wanted.flatMap((heading, k) =>
    heading === found[k] ? [] : `${heading}, but got ${found[k]}`,
  );
  if (misnamed.length > 0 || typesOnly) return misnamed;
  const [rows, wantedRows] = [actual, expected].map((columns) => {
    const all = columns[0].values.map((_, row) => columns.map(({ values }) => values[row]));
    return ordered && !unordered ? all : sortedRows(all);
  });
  if (rows.length !== wantedRows.length) return [`${rows.length} rows, not ${wantedRows.length}`];
  return expected.flatMap(({ name, type }, k) => {
    const error = typeName(type).includes("Float32")
      ? 1e-6
      : typeName(type).includes("Float")
        ? tolerance
        : 0;
    const row = rows.findIndex((values, at) => !isClose(values[k], wantedRows[at][k], error));
    const show = (value) => inspect(value, { breakLength: Infinity });
    return row < 0
      ? []
      : `${name}: row ${row} is ${show(rows[row][k])}, not ${show(wantedRows[row][k])}`;
  });
}

function sortedRows(rows) {
  const roughly = (_, value) =>
    typeof value === "number"
      ? value.toPrecision(6)
      : typeof value === "bigint"
        ? String(value)
        : value;
  const keyed = rows.map((row) => [JSON.stringify(row, roughly) + inspect(row), row]);
  return keyed.sort(([a], [b]) => (a < b ? -1 : Number(a > b))).map(([, row]) => row);
}

/** The two zeros count as one: Spark and PostgreSQL drop the sign in places. */
function isClose(a, b, error) {
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, k) => isClose(item, b[k], error));
  if (typeof a !== "number" || typeof b !== "number") return isDeepStrictEqual(a, b);
  return (
    Object.is(a, b) ||
    a === b ||
    (Number.isFinite(b) && Math.abs(a - b) <= error * Math.max(Math.abs(b), 1e-3))
  );
}
