import { PlanError, quote } from "../errors.js";
import { checkRowwise } from "../expr/bind.js";
import { defaultName } from "../expr/name.js";
import { type ExprNode, typeOf, unaliased } from "../expr/node.js";
import { newColumn, type PlanColumn, qualifiedName, refTo } from "../expr/scope.js";
import type { Plan, ProjectPlan } from "./plan.js";
import { planWindows } from "./window.js";

/** Computes the expressions, window functions too. Each result is named by its alias or default. */
export function project(input: Plan, exprs: readonly ExprNode[]): Plan {
  const columns = outputColumns(input, exprs);
  checkDistinctNames(input, columns);
  const windowed = planWindows(input, exprs);
  for (const expr of windowed.exprs) checkRowwise(expr, "select");
  return projectAs(windowed.plan, windowed.exprs, columns);
}

/** A projection whose columns are given. Nothing is checked. */
export function projectAs(
  input: Plan,
  exprs: readonly ExprNode[],
  columns: readonly PlanColumn[],
): ProjectPlan {
  return Object.freeze({ kind: "project", input, exprs: exprs.map(unaliased), columns });
}

/** Some of the input's columns, in the given order. */
export function pick(input: Plan, columns: readonly PlanColumn[]): Plan {
  const same =
    columns.length === input.columns.length &&
    columns.every((column, position) => column === input.columns[position]);
  return same ? input : projectAs(input, columns.map(refTo), columns);
}

/** The same columns with new ids, named through `qualifier`, and renamed if `names` are given. */
export function requalify(
  input: Plan,
  qualifier: string | null,
  names: readonly string[] = [],
): Plan {
  const columns = input.columns.map(({ name, type }, k) =>
    newColumn(names[k] ?? name, type, qualifier),
  );
  return projectAs(input, input.columns.map(refTo), columns);
}

/** The column that each expression gives: the input's own for a plain reference. */
export function outputColumns(input: Plan, exprs: readonly ExprNode[]): PlanColumn[] {
  const byId = new Map(input.columns.map((column) => [column.id, column]));
  return exprs.map(
    (expr) =>
      (expr.kind === "ref" && byId.get(expr.id)) || newColumn(defaultName(expr), typeOf(expr)),
  );
}

/** A join may give two columns one name, and they may pass through, but no step adds a clash. */
export function checkDistinctNames(input: Plan, columns: readonly PlanColumn[]): void {
  const seen = new Map<string, PlanColumn>();
  for (const column of columns) {
    const key = `${column.qualifier ?? ""}\0${column.name}`;
    const other = seen.get(key);
    seen.set(key, column);
    if (!other) continue;
    if (other !== column && [other, column].every((one) => input.columns.includes(one))) continue;
    throw new PlanError(
      `Two columns are named ${quote(qualifiedName(column))}. Give one of them another name with an alias.`,
    );
  }
}
