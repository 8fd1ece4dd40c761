import { reader } from "../../columns/values.js";
import { quote, UnsupportedError } from "../../errors.js";
import type { ScanPlan } from "../../plan/plan.js";
import { countRows } from "../../session/remote.js";
import { MemorySource } from "../../tables/memory.js";
import { writeLiteral } from "../literal.js";
import { Refusal } from "../refusal.js";
import type { QueryContext, Table } from "./context.js";
import { BREAK, indented, parenthesized, type Select } from "./select.js";

/** The most rows of a table without a name that are written into the query. */
const MAX_INLINE_ROWS = 1000;

export function scan(context: QueryContext, plan: ScanPlan): Select {
  const { dialect } = context;
  for (const { name, type } of plan.columns) {
    try {
      dialect.typeName(type);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      dialect.refuse(`${error.subject}, in the column ${quote(name)},`, "Leave that column out.");
    }
  }
  const { source } = plan;
  const table = context.findTable(source);
  if (table) return named(context, plan, table);
  if (source instanceof MemorySource && countRows(source.batches) <= MAX_INLINE_ROWS) {
    return inline(context, plan, source);
  }
  throw new UnsupportedError(
    `The table (${source.description}) has no name for SQL to call it by. Register it, and read it with ctx.table(name).`,
  );
}

function named(context: QueryContext, plan: ScanPlan, table: Table): Select {
  const { dialect } = context;
  const alias = context.alias();
  const names = table.columns ?? plan.source.fields.map((field) => field.name);
  const fold = (name: string): string => (dialect.foldsNames ? name.toLowerCase() : name);
  const columns = plan.projection.map((position, k) => {
    const name = names[position];
    if (names.some((other, at) => at !== position && fold(other) === fold(name))) {
      dialect.refuse(`A table with two columns that are both ${quote(name)} to ${dialect.title}`);
    }
    return [plan.columns[k].id, context.column(alias, name)] as const;
  });
  const path = table.name.map((part) => dialect.identifier(part)).join(".");
  return { columns: new Map(columns), from: `${path} AS ${alias}` };
}

function inline(context: QueryContext, plan: ScanPlan, source: MemorySource): Select {
  const { dialect } = context;
  const rows = source.batches.flatMap(({ length, columns }) => {
    const readers = plan.projection.map((position) => reader(columns[position]));
    return Array.from({ length }, (_, row) => readers.map((read) => read(row)));
  });
  const termsOf = (row: (typeof rows)[number] | undefined) =>
    plan.columns.map(({ type }, k) => writeLiteral(dialect, type, row ? row[k] : null));
  if (rows.length <= 1) {
    const terms = termsOf(rows[0]);
    const columns = new Map(plan.columns.map(({ id }, k) => [id, terms[k]]));
    return { columns, from: null, where: rows.length === 0 ? [{ text: "FALSE" }] : [] };
  }
  const [alias, nameOf] = [context.alias(), context.namer()];
  const names = plan.columns.length > 0 ? plan.columns.map(({ id }) => nameOf(id)) : [nameOf()];
  const lines = rows.map(
    (row) =>
      `(${
        termsOf(row)
          .map((term) => term.text)
          .join(", ") || "1"
      })`,
  );
  const values = parenthesized(`VALUES${BREAK}${indented(lines.join(`,${BREAK}`))}`);
  return {
    columns: new Map(plan.columns.map(({ id }, k) => [id, context.column(alias, names[k])])),
    from: `${values} AS ${alias} (${names.map((name) => dialect.identifier(name)).join(", ")})`,
  };
}
