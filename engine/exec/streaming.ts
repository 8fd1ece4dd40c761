import { sliceBatch, splitBatch, take, takeInts } from "../columns/take.js";
import { rowsWhere, truthMask } from "../columns/validity.js";
import { compile, type Layout } from "../expr/compile.js";
import { splitTerms } from "../expr/conjuncts.js";
import type { ExprNode } from "../expr/node.js";
import { type Rows, selectRows } from "../expr/rows.js";
import type { EvaluationContext } from "../functions/definition.js";
import {
  type FilterPlan,
  idsOf,
  type LimitPlan,
  type ProjectPlan,
  type ScanPlan,
  type UnionPlan,
} from "../plan/plan.js";
import type { BatchStream, OperatorContext, Step } from "./context.js";

// The operators that hold one batch at a time.

export async function* runScan(plan: ScanPlan, context: OperatorContext): BatchStream {
  const { projection, filters, limit } = plan;
  const { batchSize, signal } = context;
  let remaining = limit ?? Infinity;
  for await (const batch of plan.source.scan({ projection, filters, limit, batchSize, signal })) {
    context.countRead(batch.length);
    yield* splitBatch(sliceBatch(batch, 0, Math.min(batch.length, remaining)), batchSize);
    if ((remaining -= batch.length) <= 0) return;
  }
}

export function projectStep(plan: ProjectPlan, context: EvaluationContext): Step {
  const layout = idsOf(plan.input);
  const evaluators = plan.exprs.map((expr) => compile(expr, layout, context));
  return (batch) => [
    { length: batch.length, columns: evaluators.map((each) => each.evaluate(batch)) },
  ];
}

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

export function filterStep(plan: FilterPlan, context: EvaluationContext): Step {
  const layout = idsOf(plan.input);
  const passing = rowFilter(plan.predicate, layout, context);
  const kept = idsOf(plan).map((id) => layout.indexOf(id));
  return (batch) => {
    const rows = passing(batch);
    const columns = kept.map((k) => (rows ? take(batch.columns[k], rows) : batch.columns[k]));
    return [{ length: (rows ?? batch).length, columns }];
  };
}

export function runLimit(plan: LimitPlan, context: OperatorContext): BatchStream {
  return limited(context.run(plan.input), plan.offset, plan.count);
}

export async function* limited(
  batches: BatchStream,
  offset: number,
  count: number | null,
): BatchStream {
  if (count === 0) return;
  const stop = offset + (count ?? Infinity);
  let seen = 0;
  for await (const batch of batches) {
    const start = Math.max(offset - seen, 0);
    if (start < batch.length) yield sliceBatch(batch, start, Math.min(stop - seen, batch.length));
    seen += batch.length;
    if (seen >= stop) return;
  }
}

export async function* runUnion(plan: UnionPlan, context: OperatorContext): BatchStream {
  for (const input of plan.inputs) yield* context.run(input);
}
