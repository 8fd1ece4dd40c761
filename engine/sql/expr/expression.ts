import { PlanError } from "../../errors.js";
import { castTo } from "../../expr/bind.js";
import { type ExprNode, typeOf } from "../../expr/node.js";
import * as op from "../../functions/operators/index.js";
import { type DataType, INT64, timestampType } from "../../types/data-type.js";
import type { Scope } from "../context.js";
import { bindNamed } from "../recursion.js";
import type { Expr, Expressions } from "../syntax/ast.js";
import { open, refuseOthers, unsupportedVariant } from "../syntax/tree.js";
import { apply, choose } from "./build.js";
import { bindCall } from "./calls.js";
import { bindKeywordCall } from "./keyword-calls.js";
import { bindInterval, bindLiteral } from "./literals.js";
import { bindAccess, bindConstructor, bindName } from "./nested.js";
import { bindBinary, bindPattern, bindTest, bindUnary } from "./operators.js";
import { bindIn, bindQuantified, existsCall, scalarSubquery } from "./subqueries.js";
import { dataTypeOf } from "./types.js";

export function translateExpr(node: Expr, scope: Scope): ExprNode {
  const { context } = scope;
  const bind = (inner: Expr): ExprNode => bindNamed(inner, scope);
  const opened = open(node);
  const { tag, value } = opened;
  switch (tag) {
    case "Identifier":
      return bindName([value], scope);
    case "CompoundIdentifier":
      return bindName(value, scope);
    case "CompoundFieldAccess":
      return bindAccess(value, scope);
    case "Value":
      return bindLiteral(value, context);
    case "TypedString":
      return castTo(bindLiteral(value.value, context), dataTypeOf(value.data_type, context));
    case "Interval":
      return bindInterval(value);
    case "Nested":
      return bind(value);
    case "UnaryOp":
      return bindUnary(value, scope);
    case "BinaryOp":
      return bindBinary(value, scope);
    case "IsNull":
    case "IsNotNull":
    case "IsTrue":
    case "IsNotTrue":
    case "IsFalse":
    case "IsNotFalse":
    case "IsUnknown":
    case "IsNotUnknown":
      return bindTest(tag, bind(value), scope);
    case "IsDistinctFrom":
      return apply(scope, op.isDistinctFrom, ...value.map(bind));
    case "IsNotDistinctFrom":
      return apply(scope, op.isNotDistinctFrom, ...value.map(bind));
    case "Between": {
      const args = [value.expr, value.low, value.high].map(bind);
      refuseOthers(value, ["expr", "negated", "low", "high"], "BETWEEN");
      return apply(scope, value.negated ? op.notBetween : op.between, ...args);
    }
    case "Like":
    case "ILike":
    case "SimilarTo":
    case "RLike":
      return bindPattern(tag, value, scope);
    case "In":
      return bindIn(value, scope);
    case "AnyOp":
    case "AllOp":
      return bindQuantified(tag === "AllOp", value, scope);
    case "Exists":
      return existsCall(value.subquery, value.negated, scope);
    case "Subquery":
      return scalarSubquery(value, scope);
    case "Cast":
      return bindCast(value, scope);
    case "AtTimeZone":
      return atTimeZone(bind(value.timestamp), bind(value.time_zone));
    case "Case":
      return choose(
        value.conditions.map(({ condition, result }) => [bind(condition), bind(result)]),
        value.else_result && bind(value.else_result),
        value.operand && bind(value.operand),
      );
    case "Function":
      return bindCall(value, scope);
    case "Rollup":
    case "Cube":
    case "GroupingSets":
      throw new PlanError("ROLLUP, CUBE and GROUPING SETS can only be items of GROUP BY.");
    default: {
      const bound = bindKeywordCall(opened, scope) ?? bindConstructor(opened, scope);
      if (bound) return bound;
      throw unsupportedVariant(node, "The expression");
    }
  }
}

function bindCast(node: Expressions["Cast"], scope: Scope): ExprNode {
  refuseOthers(node, ["kind", "expr", "data_type"], "CAST");
  const type = dataTypeOf(node.data_type, scope.context);
  const safe = node.kind === "TryCast" || node.kind === "SafeCast";
  const cast = (expr: ExprNode, to: DataType): ExprNode =>
    scope.context.session.bind({ kind: "cast", expr, type: to, safe }, []);
  const expr = bindNamed(node.expr, scope);
  // In SQL, though not in arrow_cast, a BIGINT counts seconds.
  const countsSeconds = type.kind === "timestamp" && type.unit === "ns" && isInt64(typeOf(expr));
  return cast(countsSeconds && !safe ? cast(expr, timestampType("s", type.timezone)) : expr, type);
}

function isInt64(type: DataType): boolean {
  return type.kind === "int" && type.bits === INT64.bits && type.signed;
}

function atTimeZone(timestamp: ExprNode, zone: ExprNode): ExprNode {
  if (zone.kind === "literal" && typeof zone.value === "string") {
    return castTo(timestamp, timestampType("ns", zone.value));
  }
  throw new PlanError("AT TIME ZONE takes a string, such as 'Europe/Paris' or '+02:00'.");
}
