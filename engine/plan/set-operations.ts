import { PlanError, quote } from "../errors.js";
import { boundCall, castTo } from "../expr/bind.js";
import { type ExprNode, literal } from "../expr/node.js";
import { ambiguousColumn, newColumn, refTo } from "../expr/scope.js";
import { isNotDistinctFrom } from "../functions/operators/index.js";
import { unify } from "../functions/signature.js";
import { type Field, NULL } from "../types/data-type.js";
import { sameType } from "../types/type-name.js";
import { distinct } from "./aggregate.js";
import { join } from "./join.js";
import type { Plan } from "./plan.js";
import { projectAs, requalify } from "./project.js";

/** All the rows of both, matching columns by position. The names are the left side's. */
export function union(left: Plan, right: Plan): Plan {
  const fields = commonFields("union", left, right);
  // A chain of unions stays one level deep.
  const inputs = [left, right]
    .flatMap((side) => (side.kind === "union" && hasTypes(side, fields) ? side.inputs : [side]))
    .map((input) => conform(input, fields));
  const columns = fields.map(({ name, type }) => newColumn(name, type));
  return Object.freeze({ kind: "union", inputs, columns });
}

/** A union that matches columns by name. A column that one side lacks is null there. */
export function unionByName(left: Plan, right: Plan): Plan {
  const names = [...new Set([...left.columns, ...right.columns].map((column) => column.name))];
  const aligned = (side: Plan): Plan => {
    const exprs = names.map((name) => {
      const found = side.columns.filter((column) => column.name === name);
      if (found.length > 1) throw ambiguousColumn(name, found);
      return found.length > 0 ? refTo(found[0]) : literal(NULL, null);
    });
    return projectAs(
      side,
      exprs,
      exprs.map(({ type }, k) => newColumn(names[k], type)),
    );
  };
  return union(aligned(left), aligned(right));
}

/**
 * The left rows that also occur on the right ("intersect"), or that do not ("except").
 * As in DataFusion, duplicates on the left are all kept or all dropped, not counted off.
 */
export function compareSets(
  operation: "intersect" | "except",
  left: Plan,
  right: Plan,
  isDistinct: boolean,
): Plan {
  commonFields(operation, left, right);
  const other = requalify(right, null);
  const conditions = left.columns.map((column, k) =>
    boundCall(isNotDistinctFrom, [refTo(column), refTo(other.columns[k])]),
  );
  const how = operation === "intersect" ? "semi" : "anti";
  return join(isDistinct ? distinct(left) : left, other, how, conditions);
}

function commonFields(operation: string, left: Plan, right: Plan): Field[] {
  if (left.columns.length !== right.columns.length) {
    throw new PlanError(
      `Both sides of ${operation} must have the same number of columns, but they have ${left.columns.length} and ${right.columns.length}. Select the same columns on both.`,
    );
  }
  return left.columns.map(({ name, type }, k) => ({
    name,
    type: unify(`The two sides of ${operation} in column ${quote(name)}`, [
      type,
      right.columns[k].type,
    ]),
  }));
}

function hasTypes(plan: Plan, fields: readonly Field[]): boolean {
  return plan.columns.every((column, k) => sameType(column.type, fields[k].type));
}

/** The plan with its columns cast to the fields' types, by position. */
export function conform(plan: Plan, fields: readonly Field[]): Plan {
  if (hasTypes(plan, fields)) return plan;
  const exprs: ExprNode[] = plan.columns.map((column, k) => castTo(refTo(column), fields[k].type));
  return projectAs(
    plan,
    exprs,
    fields.map(({ name, type }) => newColumn(name, type)),
  );
}
