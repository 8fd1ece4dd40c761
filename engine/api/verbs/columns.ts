import { PlanError, quote } from "../../errors.js";
import { boundCall, castTo } from "../../expr/bind.js";
import { defaultName } from "../../expr/name.js";
import {
  aliased,
  type ExprNode,
  type FrameBound,
  literal,
  type LiteralNode,
  typeOf,
  type WindowNode,
} from "../../expr/node.js";
import { ambiguousColumn, newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { canCast, castValue } from "../../cast/index.js";
import { coalesce } from "../../functions/operators/index.js";
import { builtinScalar } from "../../functions/builtins.js";
import type { Plan } from "../../plan/plan.js";
import { project, projectAs } from "../../plan/project.js";
import { planWindows, windowCall } from "../../plan/window.js";
import { type DataType, isNumeric, UINT64 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";

/** Each expression takes the place of the column with exactly its name, or else goes last. */
export function withColumns(input: Plan, exprs: readonly ExprNode[]): Plan {
  const outputs: ExprNode[] = input.columns.map(refTo);
  for (const expr of exprs) {
    const name =
      input.columns.find(({ id }) => expr.kind === "ref" && expr.id === id)?.name ??
      defaultName(expr);
    const found = input.columns.filter((column) => column.name === name);
    if (found.length > 1) throw ambiguousColumn(name, found);
    const position = input.columns.indexOf(found[0]);
    if (position >= 0 && outputs[position].kind === "ref") outputs[position] = aliased(expr, name);
    else outputs.push(aliased(expr, name));
  }
  return project(input, outputs);
}

/** Changes some columns' values. They keep their names, qualifiers and places. */
function mapColumns(input: Plan, change: (column: PlanColumn) => ExprNode | undefined): Plan {
  const changes = input.columns.map(change);
  const { plan, exprs } = planWindows(
    input,
    input.columns.map((column, k) => changes[k] ?? refTo(column)),
  );
  return projectAs(
    plan,
    exprs,
    input.columns.map((column, k) =>
      changes[k] ? newColumn(column.name, typeOf(changes[k]), column.qualifier) : column,
    ),
  );
}

export function castColumns(input: Plan, types: ReadonlyMap<PlanColumn, DataType>): Plan {
  return mapColumns(input, (column) => {
    const type = types.get(column);
    return type && castTo(refTo(column), type);
  });
}

/** Fills each column that can hold the value; a column that was asked for by name must. */
export function fill(
  hole: "null" | "NaN",
  input: Plan,
  value: LiteralNode,
  subset: readonly PlanColumn[] | undefined,
): Plan {
  if (value.type.kind === "struct" && !input.columns.some(({ type }) => type.kind === "struct")) {
    throw new PlanError(
      'An object is a struct, and no column is one. Fill columns one at a time: fillNull(0, { subset: ["a"] }).',
    );
  }
  return mapColumns(input, (column) => {
    if (subset && !subset.includes(column)) return undefined;
    if (hole === "NaN" && column.type.kind !== "float") return undefined;
    const filler = column.type.kind === "null" ? value : converted(value, column.type);
    const fn = hole === "null" ? coalesce : builtinScalar("nanvl");
    if (filler) return castTo(boundCall(fn, [refTo(column), filler]), filler.type);
    if (!subset) return undefined;
    throw new PlanError(
      `Cannot fill ${quote(column.name)}, which is ${typeName(column.type)}, with ${defaultName(value)}. Give a value of that type, or cast the column first.`,
    );
  });
}

/** Fills each null from the nearest value on one side of it, at most `limit` rows away. */
export function fillFrom(
  side: "preceding" | "following",
  input: Plan,
  subset: readonly PlanColumn[],
  over: Pick<WindowNode, "partitionBy" | "orderBy">,
  limit: number | undefined,
): Plan {
  const far: FrameBound =
    limit === undefined ? { kind: "unbounded" } : { kind: side, offset: literal(UINT64, limit) };
  const near: FrameBound = { kind: "current" };
  const [name, start, end] =
    side === "preceding" ? ["last_value", far, near] : ["first_value", near, far];
  const window = {
    ...over,
    frame: { units: "rows", start, end },
    nullTreatment: "ignore",
  } as const;
  return mapColumns(input, (column) =>
    subset.includes(column) ? windowCall(name, [refTo(column)], window) : undefined,
  );
}

/** The same value in another type; undefined if that type cannot hold it. */
function converted({ type: from, value }: LiteralNode, to: DataType): LiteralNode | undefined {
  if (!canCast(from, to)) return undefined;
  const result = castValue(value, from, to, true);
  // A cast would turn 0.5 into 0.
  const isRounded =
    isNumeric(from) &&
    isNumeric(to) &&
    to.kind !== "float" &&
    castValue(result, to, from, true) !== value;
  return (result === null && value !== null) || isRounded ? undefined : literal(to, result);
}
