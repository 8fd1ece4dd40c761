// JavaScript's operators cannot be overloaded, and several accept an Expr or a promise in silence.
import { ts, type TS } from "../tslab.js";
import type { Kinds } from "./kinds.js";

const methods: Record<string, string | undefined> = {
  ...{ ">": "gt", ">=": "ge", "<": "lt", "<=": "le" },
  ...{ "==": "eq", "===": "eq", "!=": "ne", "!==": "ne" },
  ...{ "+": "add", "-": "sub", "*": "mul", "/": "div", "%": "mod" },
  ...{ "&": "and", "|": "or", "^": "ne", "**": "pow" },
};

const unaryAdvice: Partial<Record<TS.SyntaxKind, string>> = {
  [ts.SyntaxKind.MinusToken]: "a.neg()",
  [ts.SyntaxKind.TildeToken]: "a.not()",
  [ts.SyntaxKind.PlusToken]: 'a.cast("Float64")',
};

const awaitAdvice = "This is a promise, and not yet its value. Put await before it.";

/** The mistake in the operator that `node` applies, if it is one. */
export function wrongOperator(kinds: Kinds, node: TS.Node): string | undefined {
  if (ts.isTemplateSpan(node.parent) && node.parent.expression === node) {
    const isTagged = ts.isTaggedTemplateExpression(node.parent.parent.parent);
    return !isTagged && kinds.classOf(node) === "Promise" ? awaitAdvice : undefined;
  }
  if (ts.isPrefixUnaryExpression(node) && unaryAdvice[node.operator]) {
    const kind = kinds.classOf(node.operand);
    if (kind === "Expr") return refusal(node.getText()[0], `${unaryAdvice[node.operator]}`);
    return kind === "Promise" ? awaitAdvice : undefined;
  }
  if (!ts.isBinaryExpression(node)) return undefined;
  const written = node.operatorToken.getText();
  const operator = written in methods ? written : written.replace(/=$/, "");
  const method = methods[operator];
  if (!method) return undefined;
  const sides = [node.left, node.right];
  const kind = ["Expr", "Promise"].find((name) =>
    sides.some((side) => kinds.classOf(side) === name),
  );
  if (!kind || (/^[=!]=/.test(operator) && isIdentityTest(kinds, sides))) return undefined;
  if (kind === "Promise") return awaitAdvice;
  // Text and an Expr join into text, which describes the Expr.
  const { checker } = kinds.program;
  const isText = checker.getTypeAtLocation(node).flags & ts.TypeFlags.StringLike;
  if (isText) return undefined;
  return refusal(written, method === "pow" ? "f.power(a, b)" : `a.${method}(b)`);
}

function refusal(operator: string, instead: string): string {
  return `JavaScript's ${operator} does not work on an Expr. Write ${instead}.`;
}

/** `a === b` and `a != null` ask about the objects, which is sound unless one was made just now. */
function isIdentityTest(kinds: Kinds, sides: readonly TS.Expression[]): boolean {
  if (sides.some((side) => kinds.isOurCall(side))) return false;
  const { StringLike, NumberLike, BooleanLike, BigIntLike } = ts.TypeFlags;
  const plain = StringLike | NumberLike | BooleanLike | BigIntLike;
  return !sides.some((side) => kinds.program.checker.getTypeAtLocation(side).flags & plain);
}
