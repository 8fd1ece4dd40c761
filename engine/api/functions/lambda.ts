import { Expr, type Operand, operandNode } from "../expr.js";
import { checkString } from "../../arguments.js";
import { describeValue, PlanError, quote } from "../../errors.js";
import type { ExprNode } from "../../expr/node.js";
import { findNode, mapChildren } from "../../expr/traverse.js";

/**
 * What to compute for each item of a list: a callback that builds an expression, such as
 * `(x) => x.mul(2)`, or a `lambda`. The callback runs once, while the query is built.
 * Positions count from 1.
 */
export type Lambda = Expr | ((item: Expr, position: Expr) => Operand);

/** A lambda with named parameters: an item, and perhaps its position. `lambdaVar` refers to them. */
export function lambda(params: readonly string[], body: Operand): Expr {
  if (!Array.isArray(params) || params.length < 1 || params.length > 2) {
    throw new PlanError(
      `lambda takes an array of one or two names, for an item and its position, but got ${describeValue(params)}${Array.isArray(params) ? ` of ${params.length}` : ""}.`,
    );
  }
  const names = params.map((name) => checkString("A lambda's parameter", name));
  if (names[0] === names[1]) {
    throw new PlanError(`A lambda has two parameters named ${quote(names[0])}. Rename one.`);
  }
  return new Expr({ kind: "lambda", params: Object.freeze(names), body: operandNode(body) });
}

/** A parameter of the `lambda` around it. */
export function lambdaVar(name: string): Expr {
  return new Expr({ kind: "variable", name: checkString("A lambda's parameter", name) });
}

/** The parameters get their names last, so that they hide nothing that the body refers to. */
export function toLambda(owner: string, given: Lambda): Expr {
  if (given instanceof Expr) return given;
  if (typeof given !== "function") {
    throw new PlanError(
      `${owner} takes a callback that builds an expression, such as (x) => x.gt(0), but got ${describeValue(given)}.`,
    );
  }
  const [item, position] = [lambdaVar("(item)"), lambdaVar("(position)")];
  // A function such as `f.round` must not take the position for its optional argument.
  const result: unknown = Reflect.apply(
    given,
    undefined,
    given.length > 1 ? [item, position] : [item],
  );
  const body = checkBody(owner, result as Operand);
  const names = new Map([[item.node, unusedName("x", body)]]);
  if (findNode(body, (node) => node === position.node)) {
    names.set(position.node, unusedName("i", body));
  }
  const rename = (node: ExprNode): ExprNode => {
    const name = names.get(node);
    return name === undefined ? mapChildren(node, rename) : lambdaVar(name).node;
  };
  return lambda([...names.values()], new Expr(rename(body)));
}

/** `x > 1` or `x * 2` on an Expr gives one of these, and would pass for a constant. */
function checkBody(owner: string, body: Operand): ExprNode {
  if (body !== undefined && typeof body !== "boolean" && !Number.isNaN(body)) {
    return operandNode(body);
  }
  throw new PlanError(
    `The callback of ${owner} must return an expression, but returned ${describeValue(body)}. Use methods such as x.gt(1) and x.mul(2) in place of operators, or lit() for a constant.`,
  );
}

function unusedName(stem: string, body: ExprNode): string {
  for (let count = 1; ; count++) {
    const name = count === 1 ? stem : `${stem}${count}`;
    const clash = findNode(body, (node) =>
      node.kind === "lambda"
        ? node.params.includes(name)
        : (node.kind === "variable" || node.kind === "column") && node.name === name,
    );
    if (!clash) return name;
  }
}
