// An Expr and a promise are objects, so JavaScript takes either for true, and says nothing.
import { descendants, unwrapped } from "../syntax.js";
import { ts, type TS } from "../tslab.js";
import type { Kinds } from "./kinds.js";

const { SyntaxKind } = ts;

type Test = "&&" | "||" | "!" | "if";

const exprAdvice: Record<Test, string> = {
  "&&": "&& would drop the first condition, since an Expr is always true to JavaScript. Write a.and(b).",
  "||": "|| would drop the second condition, since an Expr is always true to JavaScript. Write a.or(b), or a ?? b for a default.",
  "!": "! would give false, since an Expr is always true to JavaScript. Write a.not().",
  if: "An Expr is always true to JavaScript: it has a value only for each row. Use df.filter(a) to choose rows, f.when(a, x).otherwise(y) to choose values, and a.and(b) to join conditions.",
};

const promiseAdvice = "This is a promise, which is always true. Put await before it.";

const predicates =
  /^(eq|ne|lt|le|gt|ge|and|or|not|between|inList|i?like|is(Not)?(Null|True|False))$/;

/** How JavaScript tests the value of `node` for truth, if it does. */
function testOf(node: TS.Node): Test | undefined {
  const { parent } = node;
  if (!parent) return undefined;
  if (ts.isPrefixUnaryExpression(parent)) {
    return parent.operator === SyntaxKind.ExclamationToken ? "!" : undefined;
  }
  if (ts.isBinaryExpression(parent)) {
    const operator = /^(&&|\|\|)=?$/.exec(parent.operatorToken.getText())?.[1] as Test | undefined;
    if (!operator || parent.left === node) return operator;
    const outer = testOf(parent);
    return outer === "if" || outer === "!" ? outer : undefined;
  }
  if (ts.isParenthesizedExpression(parent)) return testOf(parent);
  if (ts.isCallExpression(parent)) {
    return parent.arguments[0] === node && parent.expression.getText() === "Boolean"
      ? "if"
      : undefined;
  }
  const isStatement =
    ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent);
  const condition = isStatement ? parent.expression : (parent as TS.ForStatement).condition;
  return condition === node ? "if" : undefined;
}

/** The mistake in testing `node` for truth, if it is one. */
export function wrongTest(kinds: Kinds, node: TS.Node): string | undefined {
  const test = ts.isExpression(node) && !ts.isParenthesizedExpression(node) && testOf(node);
  if (!test) return undefined;
  const kind = kinds.classOf(node);
  if (kind !== "Expr" && kind !== "Promise") return undefined;
  const presence = kinds.presenceOf(node);
  if (presence === "sure") return kind === "Expr" ? exprAdvice[test] : promiseAdvice;
  const right = kind === "Expr" && presence === "unknown" && rightOf(node);
  return right && kinds.classOf(right) === "Expr" && !mentions(right, node)
    ? exprAdvice[test]
    : undefined;
}

/**
 * For a value of type `any`, which only running the cell can tell: the test of it is a mistake if
 * it turns out to be an Expr, and `other` too.
 */
export function untypedTest(
  checker: TS.TypeChecker,
  node: TS.Node,
): { advice: string; other?: TS.Identifier } | undefined {
  const isAny = (value: TS.Node): boolean =>
    !!(checker.getTypeAtLocation(value).flags & ts.TypeFlags.Any);
  const isPredicate =
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    !ts.isOptionalChain(node) &&
    predicates.test(node.expression.name.text);
  const test = isPredicate && testOf(node);
  if (test && isAny(node)) return { advice: exprAdvice[test] };
  const { parent } = node;
  if (!parent || !ts.isBinaryExpression(parent) || parent.right !== node) return undefined;
  const other = unwrapped(parent.left);
  const isAnd = parent.operatorToken.kind === SyntaxKind.AmpersandAmpersandToken;
  return isAnd && ts.isIdentifier(other) && !mentions(node, other) && isAny(other)
    ? { advice: exprAdvice["&&"], other }
    : undefined;
}

function rightOf(node: TS.Node): TS.Expression | undefined {
  const { parent } = node;
  if (ts.isParenthesizedExpression(parent)) return rightOf(parent);
  return ts.isBinaryExpression(parent) && parent.left === node ? parent.right : undefined;
}

/** `extra && extra.not()` guards against a missing value, and drops nothing. */
function mentions(right: TS.Node, left: TS.Node): boolean {
  return [right, ...descendants(right)].some(
    (node) => node.kind === left.kind && node.getText() === left.getText(),
  );
}
