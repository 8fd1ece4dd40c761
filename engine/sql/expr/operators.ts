import { PlanError } from "../../errors.js";
import { asPredicate } from "../../expr/bind.js";
import { defaultName } from "../../expr/name.js";
import { aliased, type ExprNode, typeOf } from "../../expr/node.js";
import type { ScalarFunction } from "../../functions/definition.js";
import * as op from "../../functions/operators/index.js";
import * as regex from "../../functions/regex/operators.js";
import { isNumeric } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Scope } from "../context.js";
import { bindNamed } from "../recursion.js";
import type { Expr, Expressions, Pattern } from "../syntax/ast.js";
import { keywords, refuseOthers, tagOf, unsupported, variant } from "../syntax/tree.js";
import { apply } from "./build.js";
import { bindInterval, digitsOf, numberLiteral, text } from "./literals.js";

export const COMPARISONS: Readonly<Record<string, ScalarFunction | undefined>> = {
  Eq: op.equal,
  NotEq: op.notEqual,
  Lt: op.less,
  LtEq: op.lessOrEqual,
  Gt: op.greater,
  GtEq: op.greaterOrEqual,
};

const BINARY: Readonly<Record<string, ScalarFunction | string | undefined>> = {
  ...COMPARISONS,
  Spaceship: op.isNotDistinctFrom,
  Plus: op.add,
  Minus: op.subtract,
  Multiply: op.multiply,
  Divide: op.divide,
  Modulo: op.modulo,
  And: op.and,
  Or: op.or,
  StringConcat: op.concatenate,
  BitwiseAnd: op.bitwiseAnd,
  BitwiseOr: op.bitwiseOr,
  BitwiseXor: op.bitwiseXor,
  PGBitwiseXor: op.bitwiseXor,
  PGBitwiseShiftLeft: op.shiftLeft,
  PGBitwiseShiftRight: op.shiftRight,
  PGExp: "power",
  PGLikeMatch: op.like,
  PGILikeMatch: op.ilike,
  PGNotLikeMatch: op.notLike,
  PGNotILikeMatch: op.notIlike,
  PGRegexMatch: regex.matches,
  PGRegexIMatch: regex.imatches,
  PGRegexNotMatch: regex.notMatches,
  PGRegexNotIMatch: regex.notImatches,
  AtArrow: "array_has_all",
  ArrowAt: "array_has_all",
};

/** A chain such as `a OR b OR c` leans left, so it is walked in a loop. */
export function bindBinary(root: Expressions["BinaryOp"], scope: Scope): ExprNode {
  const chain = [root];
  for (let next; (next = variant(chain[chain.length - 1].left, "BinaryOp"));) chain.push(next);
  return chain.reduceRight(
    (left, node) => {
      const tag = tagOf(node.op);
      const fn = BINARY[tag];
      if (!fn) throw unknownOperator(node.op);
      const right = bindNamed(node.right, scope);
      return tag === "ArrowAt" ? apply(scope, fn, right, left) : apply(scope, fn, left, right);
    },
    bindNamed(chain[chain.length - 1].left, scope),
  );
}

export function bindUnary({ op: operator, expr }: Expressions["UnaryOp"], scope: Scope): ExprNode {
  if (operator === "Not") return apply(scope, op.not, bindNamed(expr, scope));
  if (operator === "Minus") return negative(expr, scope);
  if (operator !== "Plus") throw unknownOperator(operator);
  const operand = bindNamed(expr, scope);
  const type = typeOf(operand);
  if (isNumeric(type) || type.kind === "interval" || type.kind === "timestamp") return operand;
  throw new PlanError(`+ takes a number, an interval or a timestamp, but got ${typeName(type)}.`);
}

/** The parser also reads the operators of other databases, such as those on JSON. */
function unknownOperator(operator: string): PlanError {
  return new PlanError(
    `The operator ${keywords(tagOf(operator))} is not part of DataFusion's SQL.`,
  );
}

/** The sign belongs to a literal, so that the least Int64 can be written. */
function negative(node: Expr, scope: Scope): ExprNode {
  const digits = digitsOf(node);
  if (digits !== undefined) return numberLiteral(`-${digits}`, scope.context);
  const interval = variant(node, "Interval");
  return interval ? bindInterval(interval, true) : apply(scope, op.negate, bindNamed(node, scope));
}

const TESTS = {
  IsNull: op.isNull,
  IsNotNull: op.isNotNull,
  IsTrue: op.isTrue,
  IsNotTrue: op.isNotTrue,
  IsFalse: op.isFalse,
  IsNotFalse: op.isNotFalse,
  IsUnknown: op.isNull,
  IsNotUnknown: op.isNotNull,
};

export function bindTest(tag: keyof typeof TESTS, operand: ExprNode, scope: Scope): ExprNode {
  if (!tag.endsWith("Unknown")) return apply(scope, TESTS[tag], operand);
  const test = apply(scope, TESTS[tag], asPredicate(operand, "The operand of IS UNKNOWN"));
  return aliased(test, defaultName(test).replace(/NULL$/, "UNKNOWN"));
}

const PATTERNS = {
  Like: [op.like, op.notLike],
  ILike: [op.ilike, op.notIlike],
  SimilarTo: [regex.similarTo, regex.notSimilarTo],
  RLike: [regex.matches, regex.notMatches],
};

export function bindPattern(tag: keyof typeof PATTERNS, node: Pattern, scope: Scope): ExprNode {
  refuseOthers(node, ["negated", "expr", "pattern", "escape_char", "regexp"], "a pattern match");
  const [value, pattern] = [node.expr, node.pattern].map((part) => bindNamed(part, scope));
  const escape = node.escape_char ? bindNamed(node.escape_char, scope) : text("\\");
  if (escape.kind !== "literal" || typeof escape.value !== "string" || escape.value.length !== 1) {
    throw new PlanError("ESCAPE takes a string of one character.");
  }
  const fn = PATTERNS[tag][Number(node.negated)];
  if (escape.value === "\\") return apply(scope, fn, value, pattern);
  if (tag === "SimilarTo" || pattern.kind !== "literal" || typeof pattern.value !== "string") {
    throw unsupported("ESCAPE with anything but LIKE and a constant pattern");
  }
  return apply(scope, fn, value, text(withBackslashes(pattern.value, escape.value)));
}

/** The same LIKE pattern, with the usual escape character. */
function withBackslashes(pattern: string, escape: string): string {
  let result = "";
  for (let i = 0; i < pattern.length; i++) {
    const isEscaped = pattern[i] === escape && i + 1 < pattern.length;
    if (isEscaped) i++;
    result += isEscaped || pattern[i] === "\\" ? `\\${pattern[i]}` : pattern[i];
  }
  return result;
}
