import { splitTerms } from "../expr/conjuncts.js";
import { type ExprNode, typeOf } from "../expr/node.js";
import { isVolatile, updated } from "../expr/traverse.js";
import type { ScalarFunction } from "../functions/definition.js";
import * as operators from "../functions/operators/index.js";
import { idsOf, type Plan, rewriteUp, type ScanPlan } from "../plan/plan.js";
import type { ColumnFilter } from "../tables/table-source.js";
import { sameType } from "../types/type-name.js";
import { type Exact, exactRange, type Value } from "../types/value.js";

type Operator = ColumnFilter["operator"];

/** Each comparison as written, and with its sides swapped. */
const TESTS = new Map<ScalarFunction, readonly [Operator, Operator?]>([
  [operators.equal, ["=", "="]],
  [operators.notEqual, ["!=", "!="]],
  [operators.less, ["<", ">"]],
  [operators.lessOrEqual, ["<=", ">="]],
  [operators.greater, [">", "<"]],
  [operators.greaterOrEqual, [">=", "<="]],
  [operators.inList, ["in"]],
  [operators.isNull, ["isNull"]],
  [operators.isNotNull, ["isNotNull"]],
]);

/** Hands a source the simple terms of the filter above it, so that it can skip files and blocks. */
export function offerFiltersToScans(root: Plan): Plan {
  return rewriteUp(root, (plan) => {
    if (plan.kind !== "filter" || plan.input.kind !== "scan" || isVolatile(plan.predicate))
      return plan;
    const scan = plan.input;
    const filters = splitTerms(plan.predicate).flatMap((term) => columnFilters(term, scan));
    return filters.length > 0 ? updated(plan, { input: updated(scan, { filters }) }) : plan;
  });
}

function columnFilters(term: ExprNode, scan: ScanPlan): ColumnFilter[] {
  if (term.kind !== "call") return [];
  const [first, ...rest] = term.args;
  if (term.fn === operators.between) {
    return [...test(scan, first, ">=", [rest[0]]), ...test(scan, first, "<=", [rest[1]])];
  }
  const [written, swapped] = TESTS.get(term.fn) ?? [];
  if (first?.kind === "literal") return swapped ? test(scan, rest[0], swapped, [first]) : [];
  return written ? test(scan, first, written, rest) : [];
}

function test(
  scan: ScanPlan,
  subject: ExprNode,
  operator: Operator,
  operands: ExprNode[],
): ColumnFilter[] {
  // A narrow integer column is widened to meet an Int64 literal, which changes no value.
  const isWidened =
    subject.kind === "cast" &&
    !subject.safe &&
    subject.type.kind === "int" &&
    typeOf(subject.expr).kind === "int";
  const column = isWidened ? subject.expr : subject;
  if (column.kind !== "ref") return [];
  const values: Value[] = [];
  for (const operand of operands) {
    if (operand.kind !== "literal" || operand.value === null) return [];
    if (column.type.kind === "int" && operand.type.kind === "int") {
      const [least, greatest] = exactRange(column.type);
      if ((operand.value as Exact) < least || (operand.value as Exact) > greatest) return [];
    } else if (!sameType(operand.type, column.type)) return [];
    values.push(operand.value);
  }
  return [{ column: scan.projection[idsOf(scan).indexOf(column.id)], operator, values }];
}
