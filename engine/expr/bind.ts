import { PlanError, quote } from "../errors.js";
import { caster } from "../cast/index.js";
import type { Argument, ScalarFunction, Settings, Signature } from "../functions/definition.js";
import { unify } from "../functions/signature.js";
import { comparisonType } from "../types/coercion.js";
import { BOOLEAN, type DataType, INT64, listType, NULL } from "../types/data-type.js";
import { sameType, typeName } from "../types/type-name.js";
import { checkAggregate } from "./aggregate-rules.js";
import { constantOf } from "./compile.js";
import { defaultName } from "./name.js";
import {
  type AggregateNode,
  type CallNode,
  type CaseNode,
  type ExprNode,
  type LambdaNode,
  type RefNode,
  typeOf,
  type WindowNode,
} from "./node.js";
import { type PlanColumn, refTo, resolveColumn } from "./scope.js";
import { findNode, mapChildren, updated } from "./traverse.js";
import { checkWindow } from "./window-rules.js";

/** Passes over an expression recurse; this keeps them well inside the default stack. */
export const MAX_EXPRESSION_DEPTH = 1200;

export interface Scope {
  readonly columns: readonly PlanColumn[];
  readonly settings: Settings;
}

/** Resolves names, checks types and adds casts. Parts that are bound already stay as they are. */
export function bind(root: ExprNode, { columns, settings }: Scope): ExprNode {
  const variables: RefNode[] = [];
  let depth = 0;

  function visit(node: ExprNode): ExprNode {
    if (node.kind === "column") return refTo(resolveColumn(columns, node));
    if (node.kind === "variable") return findVariable(variables, node.name);
    if (node.kind !== "cast" && "type" in node && node.type) return node;
    if (++depth > MAX_EXPRESSION_DEPTH) {
      throw new PlanError(
        `An expression is nested more than ${MAX_EXPRESSION_DEPTH} levels deep. Use inList for a long chain of alternatives, or compute it in steps with withColumn.`,
      );
    }
    const isLambdaCall = node.kind === "call" && node.fn.takesLambda;
    const bound = typed(isLambdaCall ? visitLambdaCall(node) : mapChildren(node, visit), settings);
    depth--;
    return bound;
  }

  function visitLambdaCall(node: CallNode): ExprNode {
    const [first, lambda, ...rest] = node.args;
    if (lambda?.kind !== "lambda" || lambda.params.length > 2) {
      throw new PlanError(
        `${node.fn.name} takes a list, and a lambda of an item and its position.`,
      );
    }
    const list = visit(first);
    const type = typeOf(list).kind === "null" ? listType(NULL) : typeOf(list);
    if (type.kind !== "list") {
      throw new PlanError(`${node.fn.name} expects a list, but got ${typeName(type)}.`);
    }
    const args = [castTo(list, type), visitLambda(lambda, type.item), ...rest.map(visit)];
    return updated(node, { args });
  }

  function visitLambda(node: LambdaNode, item: DataType): ExprNode {
    // Ids go by nesting, so that binding the same lambda twice gives equal expressions.
    const ids = node.params.map((label, position) => {
      const id = -variables.length - 1;
      variables.push({ kind: "ref", id, label, type: position === 0 ? item : INT64 });
      return id;
    });
    const body = visit(node.body);
    variables.length -= ids.length;
    return updated(node, { body, ids, type: listType(typeOf(body)) });
  }

  return visit(root);
}

function findVariable(variables: readonly RefNode[], name: string): RefNode {
  const variable = variables.findLast(({ label }) => label === name);
  if (variable) return variable;
  throw new PlanError(`${quote(name)} is not a parameter of a lambda around it.`);
}

/** Finishes a node whose children are bound. */
function typed(node: ExprNode, settings: Settings): ExprNode {
  switch (node.kind) {
    case "cast":
      checkCast(typeOf(node.expr), node.type);
      return node;
    case "call":
      return withSignature(node, settings);
    case "case":
      return typedCase(node);
    case "aggregate":
      return checkAggregate(withSignature(withFilter(node), settings));
    case "window":
      return checkWindow(withSignature(withFilter(node), settings));
    case "lambda":
      throw new PlanError("A lambda can only be an argument of a function such as arrayTransform.");
    default:
      return node;
  }
}

/** A call of `fn` on bound arguments, for code that builds plans. */
export function boundCall(
  fn: ScalarFunction,
  args: readonly ExprNode[],
  settings: Settings = { timeZone: null },
): ExprNode {
  return withSignature<CallNode>({ kind: "call", fn, args }, settings);
}

function withSignature<T extends Pick<CallNode | WindowNode, "fn" | "args" | "type">>(
  node: T,
  settings: Settings,
): T {
  const args = node.args.map((arg): Argument => ({
    type: typeOf(arg),
    get constant() {
      return constantOf(arg, settings);
    },
  }));
  const signature: Signature = node.fn.signature(args, settings);
  const cast = node.args.map((arg, position) => castArgument(arg, signature.args[position]));
  return updated(node, { args: Object.freeze(cast), type: signature.returns } as Partial<T>);
}

function castArgument(arg: ExprNode, type: DataType): ExprNode {
  if (arg.kind !== "lambda" || type.kind !== "list") return castTo(arg, type);
  return updated(arg, { body: castTo(arg.body, type.item), type });
}

function withFilter<T extends AggregateNode | WindowNode>(node: T): T {
  const filter = node.filter && asPredicate(node.filter, `The filter of ${node.fn.name}`);
  return updated(node, { filter } as Partial<T>);
}

function typedCase(node: CaseNode): CaseNode {
  const results = node.otherwise ? [node.otherwise, ...node.thens] : node.thens;
  const type = unify("The results of a case expression", results.map(typeOf));
  const compared =
    node.operand &&
    unify(
      "The values that case compares",
      [node.operand, ...node.whens].map(typeOf),
      comparisonType,
    );
  return updated(node, {
    operand: node.operand && compared && castTo(node.operand, compared),
    whens: node.whens.map((when) => castTo(when, compared ?? BOOLEAN)),
    thens: node.thens.map((then) => castTo(then, type)),
    otherwise: node.otherwise && castTo(node.otherwise, type),
    type,
  });
}

/** Choosing the conversion throws if there is none. */
function checkCast(from: DataType, to: DataType): void {
  caster(from, to, false);
}

/** A bound expression as the given type. */
export function castTo(expr: ExprNode, type: DataType): ExprNode {
  if (sameType(typeOf(expr), type)) return expr;
  checkCast(typeOf(expr), type);
  return Object.freeze({ kind: "cast", expr, type, safe: false });
}

/** A bound expression that must be true, false or null; `what` names its place. */
export function asPredicate(expr: ExprNode, what: string): ExprNode {
  const type = typeOf(expr);
  if (type.kind === "boolean" || type.kind === "null") return castTo(expr, BOOLEAN);
  throw new PlanError(
    `${what} must be a boolean, but ${defaultName(expr)} is ${typeName(type)}. Compare it with something, or test it for null.`,
  );
}

/** Refuses an aggregate or a window function where each row is looked at alone. */
export function checkRowwise(expr: ExprNode, place: string): ExprNode {
  const found = findNode(expr, (node) => node.kind === "aggregate" || node.kind === "window");
  if (!found) return expr;
  const [what, step] =
    found.kind === "aggregate"
      ? ["An aggregate", "aggregate()"]
      : ["A window function", "select()"];
  throw new PlanError(
    `${what} cannot be used in ${place}: ${defaultName(found)}. Compute it first in ${step}, give it an alias, and use that column.`,
  );
}
