// Writes the table in docs/spark.md of the functions that each dialect has. With --check, it only compares.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import "fusebook";
import { builtins } from "#engine/functions/builtins.js";
import { AGGREGATES } from "#engine/unparser/functions/aggregates.js";
import { SCALARS } from "#engine/unparser/functions/index.js";
import { WINDOWS } from "#engine/unparser/functions/windows.js";
import { code, emit, markdownTable, root } from "./generated-file.js";

const PAGE = "docs/spark.md";
const ENGINES = { duckdb: "DuckDB", postgres: "PostgreSQL", spark: "Spark" };
/** These never reach a dialect: they become constants, part of the grouping, or now(). */
const REWRITTEN = ["pi", "version", "arrow_typeof", "grouping", "current_date"];

const spellings = new Map([...SCALARS, ...Object.entries({ ...AGGREGATES, ...WINDOWS })]);
const hasRule = (spelling, dialect) =>
  Boolean(
    typeof spelling === "object" && spelling
      ? dialect in spelling
        ? spelling[dialect]
        : spelling.standard
      : spelling,
  );

const names = ["scalar", "aggregate", "window"].flatMap((kind) =>
  builtins.names(kind).map((name) => builtins.find(kind, name).name),
);
const groups = new Map();
for (const name of new Set(names.sort())) {
  const engines = Object.keys(ENGINES).filter(
    (dialect) => REWRITTEN.includes(name) || hasRule(spellings.get(name), dialect),
  );
  const label = engines.map((dialect) => ENGINES[dialect]).join(", ") || "None";
  groups.set(label, [...(groups.get(label) ?? []), code(name)]);
}
const rows = [...groups]
  .sort(([a], [b]) => b.length - a.length)
  .map(([label, list]) => [label, list.join(" ")]);
const table = `${markdownTable(["Besides DataFusion", "Functions"], rows)}\n`;
const page = readFileSync(join(root, PAGE), "utf8");
emit(PAGE, page.replace(/^\| Besides DataFusion .*\n(?:\|.*\n)*/m, table));
