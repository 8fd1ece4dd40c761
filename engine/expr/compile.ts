import { type Column, listColumn, type ListColumn } from "../columns/column.js";
import { type Placement, scatter } from "../columns/combine.js";
import { compactList, parentRows, slice, take, takeInts } from "../columns/take.js";
import { rowsWhere, sequence, truthMask } from "../columns/validity.js";
import { constantColumn, reader } from "../columns/values.js";
import { ExecutionError } from "../errors.js";
import { caster } from "../cast/index.js";
import type { Argument, EvaluationContext, Settings } from "../functions/definition.js";
import { positionsIn } from "../functions/array/items.js";
import { assemble } from "../functions/operators/choose.js";
import { equal } from "../functions/operators/index.js";
import { BOOLEAN, type DataType, INT64 } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import { type CallNode, type CaseNode, type ExprNode, type LambdaNode, typeOf } from "./node.js";
import { columnAt, type Rows, selectRows } from "../columns/rows.js";
import { findNode } from "./traverse.js";

/** A bound expression made ready to run on batches. */
export interface Evaluator extends Argument {
  evaluate(batch: Rows): Column;
}

/** The id of each column of the batches that an evaluator will be given. */
export type Layout = readonly number[];

/** Stands for a case expression's operand, which is computed once and compared many times. */
const OPERAND_ID = Number.MIN_SAFE_INTEGER;

export function compile(node: ExprNode, layout: Layout, context: EvaluationContext): Evaluator {
  switch (node.kind) {
    case "alias":
      return compile(node.expr, layout, context);
    case "literal":
      return constant(node.type, node.value);
    case "ref": {
      const position = layout.lastIndexOf(node.id);
      if (position < 0) throw new Error(`The column ${node.label} is not in the operator's input.`);
      return varying(node.type, (batch) => columnAt(batch, position));
    }
    case "cast": {
      const input = compile(node.expr, layout, context);
      const cast = caster(input.type, node.type, node.safe);
      return folded(
        varying(node.type, (batch) => cast(input.evaluate(batch))),
        [input],
      );
    }
    case "call":
      return compileCall(node, layout, context);
    case "case":
      return compileCase(node, layout, context);
    default:
      throw new Error(`A ${node.kind} expression cannot be evaluated row by row.`);
  }
}

/** The value of a bound expression, if it is known without reading a row or the clock. */
export function constantOf(root: ExprNode, settings: Settings): Value | undefined {
  if (root.kind === "literal") return root.value;
  const varies = findNode(root, (node) =>
    node.kind === "call"
      ? node.fn.volatile === true || node.fn.readsClock === true
      : !["literal", "alias", "cast", "case"].includes(node.kind),
  );
  if (varies) return undefined;
  const evaluator = compile(root, [], { ...settings, now: 0 });
  return evaluator.constant === undefined ? folded(evaluator, []).constant : evaluator.constant;
}

function varying(type: DataType, evaluate: (batch: Rows) => Column): Evaluator {
  return { type, constant: undefined, evaluate };
}

function constant(type: DataType, value: Value): Evaluator {
  let column: Column | undefined;
  const evaluate = ({ length }: Rows): Column => {
    if (!column || column.length < length) column = constantColumn(type, value, length);
    return slice(column, 0, length);
  };
  return { type, constant: value, evaluate };
}

/** Computes it now if its inputs are constant. If that fails, the error waits for a row. */
function folded(evaluator: Evaluator, inputs: readonly Evaluator[]): Evaluator {
  if (inputs.some((input) => input.constant === undefined)) return evaluator;
  const column = attempt(evaluator, { length: 1, columns: [] });
  return column ? constant(evaluator.type, reader(column)(0)) : evaluator;
}

function attempt(evaluator: Evaluator, batch: Rows): Column | undefined {
  try {
    return evaluator.evaluate(batch);
  } catch (error) {
    if (error instanceof ExecutionError) return undefined;
    throw error;
  }
}

function compileCall(node: CallNode, layout: Layout, context: EvaluationContext): Evaluator {
  const { fn } = node;
  const returns = typeOf(node);
  const args: Evaluator[] = [];
  let lambda: ((batch: Rows, list: ListColumn) => Column) | undefined;
  for (const arg of node.args) {
    if (arg.kind === "lambda") lambda = compileLambda(arg, layout, context);
    args.push(
      arg.kind === "lambda" ? varying(typeOf(arg), unreachable) : compile(arg, layout, context),
    );
  }
  const kernel = fn.kernel({ args, returns }, context);
  // A constant list would be repeated for every row.
  if (kernel.ignores !== undefined)
    args[kernel.ignores] = constant(args[kernel.ignores].type, null);

  const evaluator = varying(returns, (batch) => {
    const columns: Column[] = [];
    for (let k = 0; k < args.length; k++) {
      if (lambda && k === 1) {
        columns.push(lambda(batch, (columns[0] = compactList(columns[0] as ListColumn))));
      } else if (fn.needs && k > 0) {
        // Most arguments cannot fail, so the rows are narrowed only after one has.
        columns.push(attempt(args[k], batch) ?? onRows(args[k], batch, fn.needs(columns)));
      } else columns.push(args[k].evaluate(batch));
    }
    return kernel(columns, batch.length);
  });
  return fn.volatile ? evaluator : folded(evaluator, args);
}

function unreachable(): never {
  throw new Error("A lambda is evaluated by its call.");
}

/** Evaluates where `mask` is 1, and gives null elsewhere. */
function onRows(evaluator: Evaluator, batch: Rows, mask: Uint8Array): Column {
  const rows = rowsWhere(mask);
  const parts = rows.length ? [{ rows, column: evaluator.evaluate(selectRows(batch, rows)) }] : [];
  return scatter(evaluator.type, batch.length, parts);
}

/** Runs the body once for all the items of all the lists. */
function compileLambda(
  node: LambdaNode,
  layout: Layout,
  context: EvaluationContext,
): (batch: Rows, list: ListColumn) => Column {
  const ids = node.ids ?? [];
  const usesRow = findNode(node.body, (part) => part.kind === "ref" && !ids.includes(part.id));
  const body = compile(node.body, usesRow ? [...layout, ...ids] : ids, context);
  return (batch, list) => {
    const { offsets, items, valid } = list;
    const params = ids.map((_, k) => (k === 0 ? items : positionsIn(list, INT64)));
    const rows = usesRow
      ? selectRows(batch, parentRows(list), params)
      : { length: items.length, columns: params };
    return listColumn(typeOf(node), offsets, body.evaluate(rows), valid);
  };
}

/** Each branch sees only the rows that reach it, so a guard such as `x != 0` holds. */
function compileCase(node: CaseNode, layout: Layout, context: EvaluationContext): Evaluator {
  const type = typeOf(node);
  const operand = node.operand && compile(node.operand, layout, context);
  const whens = node.whens.map((when) => {
    if (!operand) return compile(when, layout, context);
    const subject: ExprNode = { kind: "ref", id: OPERAND_ID, type: operand.type, label: "" };
    const test: ExprNode = { kind: "call", fn: equal, args: [subject, when], type: BOOLEAN };
    return compile(test, [...layout, OPERAND_ID], context);
  });
  const thens = node.thens.map((then) => compile(then, layout, context));
  const otherwise = node.otherwise && compile(node.otherwise, layout, context);

  return varying(type, (batch) => {
    const subject = operand?.evaluate(batch);
    const parts: Placement[] = [];
    const place = (result: Evaluator, rows: Int32Array): void => {
      if (rows.length > 0) parts.push({ rows, column: result.evaluate(selectRows(batch, rows)) });
    };
    let remaining = sequence(batch.length);
    for (let k = 0; k < whens.length && remaining.length > 0; k++) {
      const rest = selectRows(batch, remaining, subject ? [take(subject, remaining)] : []);
      const matches = truthMask(whens[k].evaluate(rest));
      place(thens[k], takeInts(remaining, rowsWhere(matches)));
      remaining = takeInts(remaining, rowsWhere(matches, 0));
    }
    if (otherwise) place(otherwise, remaining);
    return assemble(type, batch.length, parts);
  });
}
