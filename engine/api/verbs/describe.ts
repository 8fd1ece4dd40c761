import { boundCall, castTo } from "../../expr/bind.js";
import { type ExprNode, literal } from "../../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { subtract } from "../../functions/operators/index.js";
import { aggregateCall, planAggregation } from "../../plan/aggregate.js";
import type { Plan } from "../../plan/plan.js";
import { projectAs } from "../../plan/project.js";
import type { Settings } from "../../functions/definition.js";
import { type DataType, FLOAT64, INT64, isNumeric, UTF8 } from "../../types/data-type.js";
import { stack } from "../../plan/reshape.js";

const STATISTICS = ["count", "null_count", "mean", "std", "min", "max", "median"];

/** As in DataFusion, numbers give Float64, and the rest text, with "null" where none applies. */
export function describe(input: Plan, settings: Settings): Plan {
  const cells = input.columns.flatMap((column) => statisticsOf(column, settings));
  const totals = planAggregation(input, { keys: [], sets: null }, cells);
  const stacked = stack(totals.plan, STATISTICS, settings);
  const columns = input.columns.map((_, k) =>
    stacked.choose(totals.exprs.slice(k * STATISTICS.length, (k + 1) * STATISTICS.length)),
  );
  const fields = input.columns.map(({ name, type }) => newColumn(name, resultType(type)));
  return projectAs(
    stacked.plan,
    [stacked.label, ...columns],
    [newColumn("describe", UTF8), ...fields],
  );
}

function resultType(type: DataType): DataType {
  return isNumeric(type) ? FLOAT64 : UTF8;
}

function statisticsOf(column: PlanColumn, settings: Settings): ExprNode[] {
  const { type } = column;
  const of = (name: string, applies: boolean, arg: ExprNode = refTo(column)): ExprNode =>
    applies ? aggregateCall(name, [arg], settings) : literal(UTF8, "null");
  const numeric = isNumeric(type);
  const ordered = !["boolean", "binary", "null", "list", "struct", "map"].includes(type.kind);
  const count = of("count", true);
  const nulls = boundCall(subtract, [of("count", true, literal(INT64, 1)), count]);
  const cells = [
    count,
    nulls,
    of("avg", numeric),
    of("stddev", numeric),
    of("min", ordered),
    of("max", ordered),
    of("median", numeric),
  ];
  return cells.map((cell) => castTo(cell, resultType(type)));
}
