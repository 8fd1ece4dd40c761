import { checkCount, checkString } from "../../arguments.js";
import { PlanError, quote } from "../../errors.js";
import { boundCall } from "../../expr/bind.js";
import { aliased, type ExprNode, literal } from "../../expr/node.js";
import { findColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { builtinScalar } from "../../functions/builtins.js";
import type { Plan } from "../../plan/plan.js";
import { project } from "../../plan/project.js";
import { unnest } from "../../plan/unnest.js";
import { UTF8 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";

/** The options of `unnestColumns`. */
export interface UnnestOptions {
  /** Whether a null list gives a row of null. True by default. */
  readonly preserveNulls?: boolean;
  /** For lists of lists: how many levels of a column to open, and the name of the result. */
  readonly recursions?: readonly (readonly [input: string, output: string, depth: number])[];
}

interface Recursion {
  readonly column: PlanColumn;
  readonly name: string;
  readonly depth: number;
}

/** A list gives a row an item, and a struct a column a field, named `struct.field`. */
export function unnestColumns(
  input: Plan,
  columns: readonly PlanColumn[],
  preserveNulls: boolean,
  given: UnnestOptions["recursions"] = [],
): Plan {
  const recursions = checkRecursions(given, input, columns);
  const outputs = input.columns.flatMap((column): { expr: ExprNode; depth: number }[] => {
    const expr = refTo(column);
    if (!columns.includes(column)) return [{ expr, depth: 0 }];
    if (column.type.kind === "struct")
      return column.type.fields.map(({ name }) => ({ expr: fieldOf(column, name), depth: 0 }));
    const own = recursions.filter((each) => each.column === column);
    if (own.length === 0) return [{ expr, depth: 1 }];
    return own.map(({ name, depth }) => ({ expr: aliased(expr, name), depth }));
  });
  let plan = project(
    input,
    outputs.map(({ expr }) => expr),
  );
  // As in DataFusion, the deepest open first, so that the innermost lists of all go side by side.
  for (let level = Math.max(...outputs.map(({ depth }) => depth)); level > 0; level--) {
    const lists = plan.columns.filter((_, k) => outputs[k].depth >= level);
    plan = unnest(plan, lists, preserveNulls);
  }
  return plan;
}

function fieldOf(struct: PlanColumn, name: string): ExprNode {
  const field = boundCall(builtinScalar("get_field"), [refTo(struct), literal(UTF8, name)]);
  return aliased(field, `${struct.name}.${name}`);
}

function checkRecursions(
  given: unknown,
  input: Plan,
  unnested: readonly PlanColumn[],
): Recursion[] {
  if (!Array.isArray(given) || !given.every(Array.isArray)) {
    throw new PlanError('recursions must be a list such as [["input", "output", 2]].');
  }
  return given.map(([from, to, levels]: unknown[]) => {
    const column = findColumn(input.columns, checkString("A recursion's input", from));
    const depth = checkCount("A recursion's depth", levels, 1);
    if (!unnested.includes(column)) {
      throw new PlanError(
        `recursions names ${quote(column.name)}, which is not among the columns to unnest.`,
      );
    }
    for (let { type } = column, level = 0; level < depth; level++) {
      if (type.kind !== "list") {
        throw new PlanError(
          `Cannot unnest ${quote(column.name)} to depth ${depth}, because it is ${typeName(column.type)}.`,
        );
      }
      type = type.item;
    }
    return { column, name: checkString("A recursion's output", to), depth };
  });
}
