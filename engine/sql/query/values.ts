import { fromValues } from "../../columns/values.js";
import { PlanError } from "../../errors.js";
import { castTo } from "../../expr/bind.js";
import { constantOf } from "../../expr/compile.js";
import { type ExprNode, typeOf } from "../../expr/node.js";
import { newColumn } from "../../expr/scope.js";
import { unify } from "../../functions/signature.js";
import { oneRow, scan } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { projectAs } from "../../plan/project.js";
import { MemorySource } from "../../tables/memory.js";
import { comparisonType } from "../../types/coercion.js";
import type { DataType, Field } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { constantScope, type Context } from "../context.js";
import { bindExpr } from "../recursion.js";
import { attachSubqueries } from "../subquery/attach.js";
import type { Expr, Values } from "../syntax/ast.js";
import { at, pointAt } from "../syntax/location.js";
import { variant } from "../syntax/tree.js";

/** A column of the table that rows are written for. */
export interface Target {
  readonly type: DataType;
  /** What the word DEFAULT stands for. */
  readonly fallback?: ExprNode;
}

/** With `targets`, each value is cast straight to its column's type, and not to a common one. */
export function planValues({ rows }: Values, context: Context, targets?: readonly Target[]): Plan {
  const scope = constantScope(context, "VALUES", "subquery");
  const width = targets?.length ?? rows[0].content.length;
  const bound = rows.map((row) => {
    if (row.content.length !== width) {
      const problem = `Each row here needs ${width} value${width === 1 ? "" : "s"}, but this one has ${row.content.length}.`;
      throw pointAt(row, new PlanError(problem));
    }
    return row.content.map(
      (node, k) => (isDefault(node) && targets?.[k].fallback) || bindExpr(node, scope),
    );
  });
  const fields = bound[0].map((_, k): Field => {
    const types = bound.map((row) => typeOf(row[k]));
    const what = `The values in column ${k + 1}`;
    return {
      name: `column${k + 1}`,
      type: targets?.[k].type ?? unify(what, types, columnType),
    };
  });
  const cast = bound.map((row, i) =>
    row.map((expr, k) => at(rows[i].content[k], () => castTo(expr, fields[k].type))),
  );
  const values = cast.map((row) => row.map((expr) => constantOf(expr, context.session.settings)));
  if (values.every((row) => !row.includes(undefined))) return tableOf(fields, values as Value[][]);

  const columns = (): Plan["columns"] => fields.map(({ name, type }) => newColumn(name, type));
  const inputs = cast.map((row) => {
    const { plan, exprs } = attachSubqueries(oneRow(), row);
    return projectAs(plan, exprs, columns());
  });
  return inputs.length === 1
    ? inputs[0]
    : Object.freeze({ kind: "union", inputs, columns: columns() });
}

/** Of two time zones, the later row's wins. */
function columnType(a: DataType, b: DataType): DataType | undefined {
  return a.kind === "timestamp" ? comparisonType(b, a) : comparisonType(a, b);
}

function isDefault(node: Expr): boolean {
  const word = variant(node, "Identifier");
  return word?.quote_style === null && word.value.toLowerCase() === "default";
}

/** A plan that gives these rows. */
export function tableOf(
  fields: readonly Field[],
  rows: readonly (readonly Value[])[],
  qualifier: string | null = null,
): Plan {
  const columns = fields.map(({ type }, k) =>
    fromValues(
      type,
      rows.map((row) => row[k]),
    ),
  );
  const batches = rows.length > 0 ? [{ length: rows.length, columns }] : [];
  return scan(new MemorySource(fields, batches), qualifier);
}
