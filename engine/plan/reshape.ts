import { fromValues } from "../columns/values.js";
import { PlanError } from "../errors.js";
import { bind, boundCall, castTo } from "../expr/bind.js";
import { defaultName } from "../expr/name.js";
import { aliased, type ExprNode, literal, type LiteralNode } from "../expr/node.js";
import { type PlanColumn, refTo } from "../expr/scope.js";
import { findNode, replaceNodes, updated } from "../expr/traverse.js";
import { castValue } from "../cast/index.js";
import type { Settings } from "../functions/definition.js";
import { and, isNotDistinctFrom, isNotNull } from "../functions/operators/index.js";
import { unify } from "../functions/signature.js";
import { aggregate } from "./aggregate.js";
import { filter, scan } from "./basic.js";
import { groupingOf } from "./grouping-sets.js";
import { join } from "./join.js";
import type { Plan } from "./plan.js";
import { outputColumns, project } from "./project.js";
import { MemorySource } from "../tables/memory.js";
import { UTF8 } from "../types/data-type.js";

export const MAX_PIVOT_VALUES = 1000;

/** One column for each value and measure: the measure over the rows where `on` has that value. */
export function pivot(
  input: Plan,
  index: readonly ExprNode[],
  on: ExprNode,
  values: readonly LiteralNode[],
  measures: readonly ExprNode[],
): Plan {
  if (values.length > MAX_PIVOT_VALUES) {
    throw new PlanError(
      `pivot makes columns for at most ${MAX_PIVOT_VALUES} values, and ${defaultName(on)} has more. Filter the rows first, or list the values.`,
    );
  }
  if (
    measures.length === 0 ||
    measures.some((measure) => !findNode(measure, ({ kind }) => kind === "aggregate"))
  ) {
    throw new PlanError(
      'pivot needs an aggregate to fill its cells with, such as using: f.sum(col("a")).',
    );
  }
  // The text "null" and a null would get one name, as may a value and a key.
  const taken = new Set(outputColumns(input, index).map(({ name }) => name));
  const unused = (wanted: string): string => {
    let name = wanted;
    for (let copy = 1; taken.has(name); copy++) name = `${wanted}:${copy}`;
    taken.add(name);
    return name;
  };
  const outputs = values.flatMap((value) => {
    const matches = boundCall(isNotDistinctFrom, [on, value]);
    const label = (castValue(value.value, value.type, UTF8) as string | null) ?? "null";
    return measures.map((measure) =>
      aliased(
        restricted(measure, matches),
        unused(measures.length > 1 ? `${label}_${defaultName(measure)}` : label),
      ),
    );
  });
  return aggregate(input, groupingOf(index), outputs);
}

/** The measure with each of its aggregates over only the rows that match. */
export function restricted(measure: ExprNode, matches: ExprNode): ExprNode {
  return replaceNodes(measure, (node) =>
    node.kind === "aggregate"
      ? updated(node, { filter: node.filter ? boundCall(and, [matches, node.filter]) : matches })
      : undefined,
  );
}

/** Each input row once for each label, with a way to choose a value by the row's label. */
export interface Stack {
  readonly plan: Plan;
  readonly label: ExprNode;
  /** One value for each label. */
  choose(values: readonly ExprNode[]): ExprNode;
}

export function stack(input: Plan, labels: readonly string[], settings: Settings): Stack {
  const batch = { length: labels.length, columns: [fromValues(UTF8, labels)] };
  const table = scan(new MemorySource([{ name: "label", type: UTF8 }], [batch]));
  const label = refTo(table.columns[0]);
  const whens = labels.map((text) => literal(UTF8, text));
  return {
    plan: join(input, table, "inner", []),
    label,
    choose: (thens) =>
      bind(
        { kind: "case", operand: label, whens, thens, otherwise: null },
        { columns: [], settings },
      ),
  };
}

export interface UnpivotNames {
  readonly variableName: string;
  readonly valueName: string;
  readonly keepNulls: boolean;
}

export function unpivot(
  input: Plan,
  on: readonly PlanColumn[],
  index: readonly PlanColumn[],
  { variableName, valueName, keepNulls }: UnpivotNames,
  settings: Settings,
): Plan {
  const names = on.map((column) => column.name);
  if (on.length === 0 || new Set(names).size < on.length) {
    throw new PlanError("unpivot takes one or more columns, each with a name of its own.");
  }
  const type = unify(
    "The columns to unpivot",
    on.map((column) => column.type),
  );
  const stacked = stack(input, names, settings);
  const value = stacked.choose(on.map((column) => castTo(refTo(column), type)));
  const long = project(stacked.plan, [
    ...index.map(refTo),
    aliased(stacked.label, variableName),
    aliased(value, valueName),
  ]);
  return keepNulls
    ? long
    : filter(long, boundCall(isNotNull, [refTo(long.columns[index.length + 1])]));
}
