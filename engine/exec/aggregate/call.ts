import type { Column, NumberColumn } from "../../columns/column.js";
import { take, takeInts } from "../../columns/take.js";
import { allValid, rowsWhere, simplifyValidity } from "../../columns/validity.js";
import { compile, type Layout } from "../../expr/compile.js";
import { type AggregateNode, typeOf } from "../../expr/node.js";
import { type Rows, selectRows } from "../../columns/rows.js";
import type { BuiltinAggregate } from "../../functions/aggregate/traits.js";
import type { Accumulator, AggregateCall, EvaluationContext } from "../../functions/definition.js";
import { rowFilter } from "../steps.js";
import { DistinctAccumulator } from "./distinct.js";
import { ExtremeAccumulator, OrderedAccumulator } from "./ordered.js";
import { withoutNulls } from "./without-nulls.js";

/** What an aggregate takes from a batch. */
export interface AggregateInput {
  readonly columns: readonly Column[];
  /** Which of the batch's rows these are; null for all. */
  readonly rows: Int32Array | null;
  /** Whether its one column, of numbers, still has the nulls that are to be skipped. */
  readonly hasNulls?: boolean;
}

/** An aggregate call with its filter, null treatment, distinct and ordering wrapped around it. */
export interface CompiledAggregate {
  /** With `keepsNulls`, it may leave nulls for `accumulate`, which drops them at less cost. */
  read(batch: Rows, keepsNulls?: boolean): AggregateInput;
  create(): Accumulator;
}

export function compileAggregate(
  node: AggregateNode,
  layout: Layout,
  context: EvaluationContext,
): CompiledAggregate {
  const fn: BuiltinAggregate = node.fn;
  const args = node.args.map((arg) => compile(arg, layout, context));
  const call: AggregateCall = { args, returns: typeOf(node), orderBy: node.orderBy };
  const rowArgs = args.slice(0, fn.rowArgs);
  const orderBy = fn.order === "none" ? [] : node.orderBy;
  const evaluators = [...rowArgs, ...orderBy.map((key) => compile(key.expr, layout, context))];
  const types = evaluators.map((evaluator) => evaluator.type);
  const distinct = node.distinct && !fn.idempotent;
  const passing = rowFilter(node.filter, layout, context);
  // Ignoring nulls looks at the value alone, not at a further argument such as a position.
  const checked = fn.nulls === "skip" ? rowArgs.length : node.nullTreatment === "ignore" ? 1 : 0;

  return {
    read(batch, keepsNulls = false) {
      const rows = passing(batch);
      const source = rows ? selectRows(batch, rows) : batch;
      const columns = evaluators.map((evaluator) => evaluator.evaluate(source));
      const valid = simplifyValidity(allValid(columns.slice(0, checked)));
      if (keepsNulls && valid && columns.length === 1 && columns[0].layout === "number") {
        return { columns, rows, hasNulls: true };
      }
      const present = valid && rowsWhere(valid);
      return {
        columns: columns.map((column, k) => {
          const bare = k < checked && column.valid ? { ...column, valid: null } : column;
          return present ? take(bare, present) : bare;
        }),
        rows: rows && present ? takeInts(rows, present) : (rows ?? present),
      };
    },

    create() {
      let state = fn.accumulator(call);
      if (orderBy.length > 0) {
        state =
          fn.order === "first" || fn.order === "last"
            ? new ExtremeAccumulator(state, types, orderBy, fn.order)
            : new OrderedAccumulator(state, types, orderBy);
      }
      return distinct ? new DistinctAccumulator(state, types.slice(0, rowArgs.length)) : state;
    },
  };
}

/** Adds an input to an accumulator. `groups` has an entry for every row of the batch. */
export function accumulate(
  state: Accumulator,
  { columns, rows, hasNulls }: AggregateInput,
  groups: Int32Array,
  groupCount: number,
): void {
  if (rows) groups = takeInts(groups, rows);
  if (hasNulls)
    [columns, groups] = withoutNulls(
      columns[0] as NumberColumn,
      groups,
      state.keepsNoInput === true,
    );
  if (groups.length > 0) state.update(columns, groups, groupCount);
}
