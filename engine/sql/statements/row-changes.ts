import type { Batch } from "../../columns/column.js";
import { rowsWhere, truthMask } from "../../columns/validity.js";
import { ExecutionError, PlanError, quote } from "../../errors.js";
import { boundCall, castTo } from "../../expr/bind.js";
import type { ExprNode } from "../../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { isNotTrue, isTrue } from "../../functions/operators/index.js";
import { scan } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { projectAs } from "../../plan/project.js";
import { conform } from "../../plan/set-operations.js";
import { MemorySource } from "../../tables/memory.js";
import type { TableSource } from "../../tables/table-source.js";
import { BOOLEAN } from "../../types/data-type.js";
import { type Context, relationOf, type Scope } from "../context.js";
import { choose, TRUE } from "../expr/build.js";
import { columnNamed, partsOf, tableNameOf, written } from "../names.js";
import { aliasedAs } from "../query/aliases.js";
import { bindCondition } from "../query/filters.js";
import { planValues } from "../query/values.js";
import { bindExpr, planQuery } from "../recursion.js";
import { attachSubqueries, filterWithSubqueries } from "../subquery/attach.js";
import type { Expr, Joined, ObjectName, Query } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import type { Delete, Insert, Statements, Update } from "../syntax/statement-ast.js";
import { open, refuseOthers, unsupported, variant } from "../syntax/tree.js";
import { appendToFolder } from "./file-writes.js";
import { collect, countRows, type Write } from "./run.js";
import { type DeclaredColumn, declaredColumns, definitionOf } from "./table-definition.js";

// Each statement computes the table's new rows in full, and only then puts them in place.

/** The query's rows with the types of the columns. */
export function rowsFor(columns: readonly DeclaredColumn[], query: Query, context: Context): Plan {
  const values = variant(query.body, "Values");
  const isBare = !query.with && !query.order_by && !query.limit_clause && !query.fetch;
  if (values && isBare && query.pipe_operators.length === 0) {
    refuseOthers(query, ["body"], "VALUES");
    return planValues(values, context, columns);
  }
  const plan = planQuery(query, context);
  return at(query, () => {
    if (plan.columns.length === columns.length) return conform(plan, columns);
    throw new PlanError(
      `${columns.length} columns are needed, but the query gives ${plan.columns.length}.`,
    );
  });
}

export function checkRequired(columns: readonly DeclaredColumn[], batch: Batch): void {
  const broken = columns.find(({ required }, k) => required && batch.columns[k].valid?.includes(0));
  if (broken)
    throw new ExecutionError(`The column ${quote(broken.name)} is NOT NULL, but got a null.`);
}

function tableNamed(name: ObjectName, context: Context): { source: TableSource; name: string } {
  return at(name, () => {
    const { schema, table } = context.session.catalogs.locate(tableNameOf(partsOf(name), context));
    const relation = schema.get(table);
    if (relation.kind === "table") return { source: relation.source, name: table.text };
    throw new PlanError(`${quote(table.text)} is a view, so its rows cannot be changed.`);
  });
}

function inMemory(source: TableSource, verb: string): MemorySource {
  if (source instanceof MemorySource) return source;
  throw unsupported(`${verb} on a table that is not in memory`, "Copy it with CREATE TABLE … AS.");
}

export function planInsert(node: Insert, context: Context): Write {
  refuseOthers(node, ["into", "table", "columns", "overwrite", "source"], "INSERT");
  const name = variant(node.table, "TableName");
  if (!name || !node.source) throw unsupported("INSERT without a table and its rows");
  const { source } = tableNamed(name, context);
  const columns = declaredColumns(source);
  const all = scan(source).columns;
  const positions = insertedPositions(node.columns, all, context);
  const given = rowsFor(
    positions.map((k) => columns[k]),
    node.source,
    context,
  );
  const exprs = columns.map(({ fallback }, k) =>
    positions.includes(k) ? refTo(given.columns[positions.indexOf(k)]) : fallback,
  );
  const rows = projectAs(given, exprs, all);
  const external = definitionOf(source)?.external;
  const check = (batch: Batch): void => checkRequired(columns, batch);
  if (external && !node.overwrite) {
    return { rows, apply: (run) => appendToFolder(rows, external.file, run, check) };
  }
  const table = inMemory(source, node.overwrite ? "INSERT OVERWRITE" : "INSERT");
  return {
    rows,
    async apply(run) {
      const batches = await collect(rows, run);
      batches.forEach(check);
      table.replace(node.overwrite ? batches : [...table.batches, ...batches]);
      return countRows(batches);
    },
  };
}

/** Where each value of an INSERT goes. Without names, it has one for every column. */
export function insertedPositions(
  names: readonly ObjectName[],
  columns: readonly PlanColumn[],
  context: Context,
): number[] {
  const positions = names.map((name) => columns.indexOf(target(name, columns, context)));
  const repeated = positions.find((position, k) => positions.indexOf(position) < k);
  if (repeated === undefined) return names.length > 0 ? positions : [...columns.keys()];
  throw new PlanError(`${quote(columns[repeated].name)} is listed twice.`);
}

/** The new value of each column that SET names. */
export function assigned(
  assignments: Update["assignments"],
  columns: readonly PlanColumn[],
  scope: Scope,
): Map<PlanColumn, ExprNode> {
  const values = new Map<PlanColumn, ExprNode>();
  for (const assignment of assignments) {
    const name = variant(assignment.target, "ColumnName");
    if (!name) throw unsupported("Setting several columns at once");
    const column = target(name, columns, scope.context);
    if (values.has(column)) throw new PlanError(`${quote(column.name)} is set twice.`);
    values.set(
      column,
      at(assignment, () => castTo(bindExpr(assignment.value, scope), column.type)),
    );
  }
  return values;
}

function target(name: ObjectName, columns: readonly PlanColumn[], context: Context): PlanColumn {
  const parts = partsOf(name);
  if (parts.length === 1) return columnNamed(columns, parts[0], context);
  throw new PlanError(`Name the column alone, and not as ${quote(written(parts))}.`);
}

/** A table in memory that is about to be rewritten, and the test of the rows that are meant. */
export class Rewrite {
  readonly table: MemorySource;
  readonly plan: Plan;
  readonly scope: Scope;
  readonly chosen: ExprNode;
  private readonly before: readonly Batch[];

  constructor(verb: string, from: readonly Joined[], condition: Expr | null, context: Context) {
    const factor =
      from.length === 1 && from[0].joins.length === 0 && variant(from[0].relation, "Table");
    if (!factor) throw unsupported(`${verb} of anything but one table`);
    refuseOthers(factor, ["name", "alias"], verb);
    if (factor.alias?.columns.length)
      throw unsupported(`Renaming the columns of the table in ${verb}`);
    const { source, name } = tableNamed(factor.name, context);
    this.table = inMemory(source, verb);
    this.before = this.table.batches;
    this.plan = aliasedAs(scan(source, name), factor.alias, context);
    this.scope = {
      context,
      columns: relationOf(this.plan),
      clause: verb,
      allows: ["subquery"],
    };
    this.chosen = condition ? bindCondition(condition, { ...this.scope, clause: "WHERE" }) : TRUE;
  }

  store(batches: readonly Batch[]): void {
    if (this.table.batches !== this.before) {
      throw new ExecutionError(
        "Another statement changed the table meanwhile. Run this one again.",
      );
    }
    for (const batch of batches) checkRequired(declaredColumns(this.table), batch);
    this.table.replace(batches);
  }
}

export function planUpdate(node: Update, context: Context): Write {
  refuseOthers(node, ["table", "assignments", "selection"], "UPDATE");
  const rewrite = new Rewrite("UPDATE", [node.table], node.selection, context);
  const { columns } = rewrite.plan;
  // The test is made once, since it may be random.
  const flag = newColumn("is chosen", BOOLEAN);
  const tested = attachSubqueries(rewrite.plan, [boundCall(isTrue, [rewrite.chosen])]);
  const flagged = projectAs(
    tested.plan,
    [...columns.map(refTo), ...tested.exprs],
    [...columns, flag],
  );

  const changed = assigned(node.assignments, columns, rewrite.scope);
  const values = columns.map((column) => {
    const value = changed.get(column);
    return value ? choose([[refTo(flag), value]], refTo(column)) : refTo(column);
  });
  const { plan, exprs } = attachSubqueries(flagged, values);
  const fresh = columns.map(({ name, type }) => newColumn(name, type));
  const rows = projectAs(plan, [...exprs, refTo(flag)], [...fresh, flag]);
  return {
    rows,
    async apply(run) {
      const batches = await collect(rows, run);
      rewrite.store(
        batches.map(({ length, columns }) => ({ length, columns: columns.slice(0, -1) })),
      );
      return batches.reduce(
        (total, batch) => total + rowsWhere(truthMask(batch.columns[columns.length])).length,
        0,
      );
    },
  };
}

export function planDelete(node: Delete, context: Context): Write {
  refuseOthers(node, ["from", "selection"], "DELETE");
  const rewrite = new Rewrite("DELETE", open(node.from).value, node.selection, context);
  const rows = filterWithSubqueries(rewrite.plan, boundCall(isNotTrue, [rewrite.chosen]));
  return {
    rows,
    async apply(run) {
      const batches = await collect(rows, run);
      const removed = countRows(rewrite.table.batches) - countRows(batches);
      rewrite.store(batches);
      return removed;
    },
  };
}

export function truncate(node: Statements["Truncate"], context: Context): number {
  refuseOthers(node, ["table_names", "table"], "TRUNCATE");
  const tables = node.table_names.map((table) => {
    refuseOthers(table, ["name"], "TRUNCATE");
    return inMemory(tableNamed(table.name, context).source, "TRUNCATE");
  });
  const removed = countRows(tables.flatMap((table) => table.batches));
  for (const table of tables) table.replace([]);
  return removed;
}
