import { type Rows, selectRows } from "../columns/rows.js";
import { takeInts } from "../columns/take.js";
import { rowsWhere, truthMask } from "../columns/validity.js";
import { compile, type Layout } from "../expr/compile.js";
import { splitTerms } from "../expr/conjuncts.js";
import type { ExprNode } from "../expr/node.js";
import type { EvaluationContext } from "../functions/definition.js";
import { idsOf, type Plan } from "../plan/plan.js";
import type { Physical } from "../planner/physical-plan.js";
import type { OperatorContext, OperatorStage, Pipelines, Step } from "./context.js";
import { Routine } from "./parallel/stage.js";
import { withStep } from "./pipeline.js";

// Projection and filtering, for their own operators and for those that need them on the way.

export function runProject(
  { node, inputs }: Physical<"project">,
  context: OperatorContext,
): Pipelines {
  const isTrivial = node.exprs.every((expr) => expr.kind === "ref");
  const setup = { layout: idsOf(node.input), exprs: node.exprs };
  return withStep(
    context.open(inputs[0]),
    context.stage(project, setup, { evaluates: node, isTrivial }),
  );
}

export const project = new Routine(
  import.meta.url,
  "project",
  ({ layout, exprs }: { layout: Layout; exprs: readonly ExprNode[] }, context): Step => {
    const outputs = exprs.map((expr) => {
      if (expr.kind !== "ref") return compile(expr, layout, context).evaluate;
      // A column that only passes through need not be gathered yet.
      const position = layout.lastIndexOf(expr.id);
      if (position < 0) throw new Error(`The column ${expr.label} is not in the operator's input.`);
      return (rows: Rows) => rows.columns[position];
    });
    return (rows) => [{ length: rows.length, columns: outputs.map((output) => output(rows)) }];
  },
);

export function runFilter(
  { node, inputs }: Physical<"filter">,
  context: OperatorContext,
): Pipelines {
  const layout = idsOf(node.input);
  const setup = {
    layout,
    predicate: node.predicate,
    kept: idsOf(node).map((id) => layout.indexOf(id)),
  };
  return withStep(context.open(inputs[0]), context.stage(filter, setup, { evaluates: node }));
}

export const filter = new Routine(
  import.meta.url,
  "filter",
  (setup: { layout: Layout; predicate: ExprNode; kept: readonly number[] }, context): Step => {
    const passing = rowFilter(setup.predicate, setup.layout, context);
    return (rows) => {
      const passed = passing(rows);
      const kept = pickColumns(rows, setup.kept);
      return [passed ? selectRows(kept, passed) : kept];
    };
  },
);

/** Finds the rows that pass; null means all. Each term sees only the rows that earlier ones left. */
export function rowFilter(
  predicate: ExprNode | null,
  layout: Layout,
  context: EvaluationContext,
): (batch: Rows) => Int32Array | null {
  const terms = splitTerms(predicate).map((term) => compile(term, layout, context));
  return (batch) => {
    let rows: Int32Array | null = null;
    for (const term of terms) {
      const passed = rowsWhere(truthMask(term.evaluate(rows ? selectRows(batch, rows) : batch)));
      if (passed.length < (rows ?? batch).length) rows = rows ? takeInts(rows, passed) : passed;
      if (passed.length === 0) break;
    }
    return rows;
  };
}

export function pickColumns({ length, columns }: Rows, positions: readonly number[]): Rows {
  return { length, columns: positions.map((position) => columns[position]) };
}

export function firstColumns({ length, columns }: Rows, count: number): Rows {
  return { length, columns: columns.slice(0, count) };
}

export const truncate = new Routine(
  import.meta.url,
  "truncate",
  (count: number): Step =>
    (rows) => [firstColumns(rows, count)],
);

/** An input whose rows carry their keys, through a spill too, so that each is computed only once. */
export interface Keyed {
  /** Adds, after the input's columns, the keys that it lacks. */
  readonly step: OperatorStage<Step> | undefined;
  /** Where each key then is. */
  readonly positions: number[];
  /** The ids of all the columns. A computed key's is NaN, which nothing refers to. */
  readonly layout: Layout;
}

/** `owner` is the node that the keys belong to. */
export function keyed(
  keys: readonly ExprNode[],
  input: Plan,
  owner: Plan,
  context: OperatorContext,
): Keyed {
  const layout = idsOf(input);
  const computed = keys.filter((key) => key.kind !== "ref");
  return {
    step:
      computed.length > 0
        ? context.stage(extend, { layout, exprs: computed }, { evaluates: owner })
        : undefined,
    positions: keys.map((key) =>
      key.kind === "ref" ? layout.lastIndexOf(key.id) : layout.length + computed.indexOf(key),
    ),
    layout: [...layout, ...computed.map(() => NaN)],
  };
}

export const extend = new Routine(
  import.meta.url,
  "extend",
  ({ layout, exprs }: { layout: Layout; exprs: readonly ExprNode[] }, context): Step => {
    const evaluators = exprs.map((expr) => compile(expr, layout, context));
    return (rows) => [
      {
        length: rows.length,
        columns: [...rows.columns, ...evaluators.map((each) => each.evaluate(rows))],
      },
    ];
  },
);
