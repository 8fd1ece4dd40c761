import { PlanError } from "../../errors.js";
import { castTo } from "../../expr/bind.js";
import { type ExprNode, type RefNode, typeOf } from "../../expr/node.js";
import { INT64, listType, NULL } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Scope } from "../context.js";
import { nameOf } from "../names.js";
import { bindNamed } from "../recursion.js";
import type { Expr, Ident } from "../syntax/ast.js";
import { open, variant } from "../syntax/tree.js";

interface Lambda {
  readonly params: readonly Ident[];
  readonly body: Expr;
}

/** The arguments of a function that takes a list, and then a lambda over its items. */
export function bindLambdaArguments(name: string, args: readonly Expr[], scope: Scope): ExprNode[] {
  const lambda = args.length >= 2 ? asLambda(args[1]) : undefined;
  if (!lambda || lambda.params.length > 2) {
    throw new PlanError(`${name} takes a list and a lambda, as in ${name}(a, x -> x + 1).`);
  }
  const list = bindNamed(args[0], scope);
  const type = typeOf(list).kind === "null" ? listType(NULL) : typeOf(list);
  if (type.kind !== "list")
    throw new PlanError(`${name} expects a list, but got ${typeName(type)}.`);

  const around = scope.variables ?? [];
  const params = lambda.params.map((param) => nameOf(param, scope.context));
  if (params[0] === params[1]) throw new PlanError("A lambda's parameters need different names.");
  const own = params.map((label, k): RefNode => ({
    kind: "ref",
    id: -around.length - k - 1,
    label,
    type: k === 0 ? type.item : INT64,
  }));
  const variables = [...around, ...own];
  const allows = scope.allows.filter((feature) => feature !== "subquery" && feature !== "unnest");
  const body = bindNamed(lambda.body, { ...scope, variables, allows, clause: "a lambda" });
  return [
    castTo(list, type),
    { kind: "lambda", params, body, ids: own.map(({ id }) => id), type: listType(typeOf(body)) },
    ...args.slice(2).map((arg) => bindNamed(arg, scope)),
  ];
}

/**
 * The default dialect reads `->` as an operator that binds tighter than a comparison, so
 * `x -> x > 1` arrives as `(x -> x) > 1`. The arrow is then at the tree's left edge.
 */
function asLambda(node: Expr): Lambda | undefined {
  const { tag, value } = open(node);
  if (tag === "Lambda") {
    const params = open(value.params);
    const names = params.tag === "One" ? [params.value] : params.value;
    return { params: names.map(({ name }) => name), body: value.body };
  }
  if (tag === "BinaryOp" && value.op === "Arrow") {
    const items = variant(value.left, "Tuple") ?? [variant(value.left, "Nested") ?? value.left];
    const params = items.flatMap((item) => variant(item, "Identifier") ?? []);
    if (params.length === items.length) return { params, body: value.right };
  }
  const edge = leftEdge(tag, value);
  const inner = edge && asLambda(edge.operand);
  return inner && { ...inner, body: { [tag]: edge.with(inner.body) } as unknown as Expr };
}

/** The first operand of an infix or postfix form, and a way to replace it. */
function leftEdge(
  tag: string,
  value: unknown,
): { operand: Expr; with(operand: Expr): unknown } | undefined {
  if (/^Is.*DistinctFrom$/.test(tag)) {
    const [operand, other] = value as Expr[];
    return { operand, with: (first) => [first, other] };
  }
  if (tag.startsWith("Is")) return { operand: value as Expr, with: (first) => first };
  const field = tag.endsWith("Op") ? "left" : /^(In|Between|.?Like|SimilarTo)$/.test(tag) && "expr";
  const fields = value as Record<string, Expr | undefined>;
  const operand = field && fields[field];
  return operand ? { operand, with: (first) => ({ ...fields, [field]: first }) } : undefined;
}
