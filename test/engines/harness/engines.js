// An engine under test has `load(name, frame)`, which gives it a table and returns the frame to
// build queries on; `check(df)`, which throws if it refuses a query; and `run(df)`.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { tableFromIPC, tableToIPC } from "apache-arrow";
import { col, SessionContext } from "fusebook";
import { fromArrowFields } from "#engine/convert/arrow-type.js";
import { wireType, mapLeaves } from "#engine/remote/types.js";
import * as t from "#engine/types/data-type.js";
import { typeName } from "#engine/types/type-name.js";
import { toValues } from "#engine/columns/values.js";
import { fromArrowData } from "#engine/convert/from-arrow.js";
import { castValue } from "#engine/cast/index.js";
import { startPostgres } from "./postgres-server.js";
import { PYTHON } from "./spark-server.js";

/** The Arrow type in which each engine holds a type, as docs/spark.md lists them. */
const HELD_AS = {
  datafusion: (type) => type,
  duckdb: (type) => (type.kind === "int" ? type : HELD_AS.postgres(type)),
  postgres(type) {
    if (type.kind === "null") return t.BOOLEAN;
    if (type.kind === "time") return t.timeType("us");
    return typeName(type) === "Int8" ? t.INT16 : wireType(type);
  },
};

export function columnsOf(table) {
  return fromArrowFields(table.schema.fields).map(({ name, type }, k) => ({
    name,
    type,
    values: table.batches.flatMap((batch) => toValues(fromArrowData(batch.data.children[k]))),
  }));
}

/** DataFusion, DuckDB or PostgreSQL, given the text of `toSql`. */
export function sqlEngine(dialect) {
  const server = dialect === "postgres" ? startPostgres() : undefined;
  const script = fileURLToPath(new URL("engine.py", import.meta.url));
  const child = spawn(PYTHON, [script, dialect, ...(server ? [server.folder] : [])], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const ask = async (request) => {
    child.stdin.write(`${JSON.stringify(request)}\n`);
    const { error, data } = JSON.parse((await lines.next()).value);
    if (error) throw new Error(error);
    return data && tableFromIPC(Buffer.from(data, "base64"));
  };
  const heldAs = (type) => mapLeaves(type, HELD_AS[dialect]);
  const ctx = new SessionContext();

  return {
    dialect,
    ctx,
    async load(name, table) {
      const df = ctx.fromArrow(table, { name });
      const usable = df.plan.columns.filter((column) =>
        accepts(() => df.select(col(quoted(column.name))).toSql(dialect)),
      );
      const held = usable.map(({ name, type }) =>
        col(quoted(name))
          .cast(typeName(heldAs(type)))
          .alias(name),
      );
      const data = tableToIPC(
        dialect === "datafusion" ? table : await df.select(held).toArrowTable(),
      );
      await ask({ table: name, data: Buffer.from(data).toString("base64") });
      return df;
    },
    check: (df) => df.toSql(dialect),
    async run(df) {
      const columns = columnsOf(await ask({ sql: df.toSql(dialect) }));
      return columns.map((column, k) => restored(column, df.plan.columns[k].type, heldAs));
    },
    stop() {
      child.stdin.end();
      server?.stop();
    },
  };
}

/** The column in Fusebook's type, if it has the type that stands for that one. */
function restored(column, type, heldAs) {
  // DuckDB gives an instant in its session's zone, and a duration as an interval.
  const normal = mapLeaves(column.type, (leaf) => {
    if (leaf.kind === "interval" && typeName(type).includes("Duration"))
      return t.durationType("us");
    return leaf.timezone ? { ...leaf, timezone: heldAs(leaf).timezone } : leaf;
  });
  if (typeName(normal) !== typeName(heldAs(type))) return column;
  const convert = (value) =>
    typeName(type).includes("Null") ? value : castValue(value, column.type, type);
  return { ...column, type, values: column.values.map(convert) };
}

export const quoted = (name) => `"${name.replaceAll('"', '""')}"`;

export function accepts(attempt) {
  try {
    attempt();
    return true;
  } catch (error) {
    if (error.name !== "UnsupportedError") throw error;
    return false;
  }
}
