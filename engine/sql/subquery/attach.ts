import { boundCall } from "../../expr/bind.js";
import { joinTerms, splitTerms } from "../../expr/conjuncts.js";
import { type CallNode, type ExprNode, typeOf } from "../../expr/node.js";
import { newColumn, refTo } from "../../expr/scope.js";
import { isVolatile, mapChildren, substitute } from "../../expr/traverse.js";
import * as op from "../../functions/operators/index.js";
import { aggregateCall, planAggregation } from "../../plan/aggregate.js";
import { filter } from "../../plan/basic.js";
import { join } from "../../plan/join.js";
import { idsOf, type Plan } from "../../plan/plan.js";
import { pick } from "../../plan/project.js";
import type { Lifted } from "../../plan/window.js";
import { BOOLEAN } from "../../types/data-type.js";
import { choose, TRUE, UNKNOWN } from "../expr/build.js";
import { integer } from "../expr/literals.js";
import { groupByOuterRow, isWholeAggregate, joinAggregates } from "./aggregates.js";
import { Correlation, projectKeeping, type Pulled } from "./correlation.js";
import { hasSubquery, refsIn, type Subquery, subqueryOf } from "./placeholder.js";
import { filtered, pullUp } from "./pull-up.js";

/** Joins the subqueries in `exprs` to the plan, and points the expressions at their results. */
export function attachSubqueries(input: Plan, exprs: readonly ExprNode[]): Lifted {
  const joins = new SubqueryJoins(input);
  const attached = exprs.map((expr) => joins.rewrite(expr, false));
  return { plan: joins.plan, exprs: attached };
}

/** A filter whose condition may hold subqueries. They see only the rows that pass its other terms. */
export function filterWithSubqueries(input: Plan, condition: ExprNode): Plan {
  if (!hasSubquery(condition)) return filter(input, condition);
  const terms = splitTerms(condition);
  const plain = filtered(
    input,
    terms.filter((term) => !hasSubquery(term)),
  );
  return terms.filter(hasSubquery).reduce((rows, term) => {
    const joins = new SubqueryJoins(rows, plain);
    const predicate = joins.rewrite(term, true);
    return pick(filter(joins.plan, predicate), input.columns);
  }, plain);
}

/** A subquery's rows for one outer row, and its columns as expressions over both. */
interface Opened extends Pulled {
  readonly values: readonly ExprNode[];
}

export class SubqueryJoins {
  private readonly results = new Map<Subquery, ExprNode>();

  /** `base` has the outer values. It has no subquery joined to it, so each is run only once. */
  constructor(
    public plan: Plan,
    private readonly base = plan,
  ) {}

  /** With `onlyTruth`, the result may be false where it should be null, as a filter cannot tell. */
  rewrite(node: ExprNode, onlyTruth: boolean): ExprNode {
    const subquery = subqueryOf(node);
    const connects = node.kind === "call" && (node.fn === op.and || node.fn === op.or);
    if (!subquery) return mapChildren(node, (child) => this.rewrite(child, onlyTruth && connects));
    const result = this.results.get(subquery) ?? this.attach(subquery, node as CallNode, onlyTruth);
    if (!onlyTruth) this.results.set(subquery, result);
    return result;
  }

  private attach(subquery: Subquery, { args }: CallNode, onlyTruth: boolean): ExprNode {
    const { plan } = subquery;
    if (subquery.kind !== "any") {
      return subquery.kind === "scalar" ? this.scalars(plan)[0] : this.exists(plan, () => []);
    }
    const operands = args.slice(0, plan.columns.length).map((arg) => this.rewrite(arg, false));
    const compare = (values: readonly ExprNode[]): ExprNode[] =>
      values.map((value, k) => boundCall(subquery.compare, [operands[k], value]));
    const found = this.exists(plan, compare);
    if (onlyTruth && !subquery.negated) return found;

    const mayMatch =
      operands.length === 1
        ? this.meetsNull(operands[0], plan)
        : this.exists(plan, (values) => compare(values).map((test) => call(op.isNotFalse, test)));
    return subquery.negated
      ? call(op.and, call(op.not, found), call(op.or, call(op.not, mayMatch), UNKNOWN))
      : call(op.or, found, call(op.and, mayMatch, UNKNOWN));
  }

  /** Whether some comparison of the operand with a row is null. Counts tell, without a pair's test. */
  private meetsNull(operand: ExprNode, rows: Plan): ExprNode {
    const counts = [integer(1), refTo(rows.columns[0])].map((arg) =>
      aggregateCall("count", [arg], { timeZone: null }),
    );
    const [all, present] = this.scalars(
      planAggregation(rows, { keys: [], sets: null }, counts).plan,
    );
    const isNullAgainstAny = call(
      op.and,
      call(op.isNull, operand),
      call(op.greater, all, integer(0)),
    );
    return call(op.or, call(op.less, present, all), isNullAgainstAny);
  }

  /** Whether a row satisfies the tests; never null. */
  private exists(subquery: Plan, tests: (values: readonly ExprNode[]) => ExprNode[]): ExprNode {
    const { plan, terms, values } = this.open(subquery, true);
    const conditions = [...terms, ...tests(values)];
    if (plan === this.plan) return call(op.isTrue, joinTerms(conditions) ?? TRUE);
    const right = projectKeeping({ plan, terms: conditions }, [], []);
    this.plan = join(this.plan, right.plan, "mark", right.terms);
    return refTo(this.plan.columns[this.plan.columns.length - 1]);
  }

  /** The columns of the one row, or nulls if there is none. */
  private scalars(subquery: Plan): ExprNode[] {
    const { plan, terms, values } = this.open(subquery, false);
    const guarded = (condition: ExprNode | null, value: ExprNode): ExprNode =>
      condition ? choose([[condition, value]]) : value;
    if (plan === this.plan) return values.map((value) => guarded(joinTerms(terms), value));

    const own = new Set(idsOf(plan));
    const read = refsIn(values).filter(({ id }) => own.has(id));
    const copies = read.map((ref) => newColumn(ref.label, typeOf(ref)));
    const found = newColumn("has row", BOOLEAN);
    const right = projectKeeping({ plan, terms }, [...read, TRUE], [...copies, found]);
    this.plan = join(this.plan, right.plan, "single", right.terms);
    const moved = new Map(read.map(({ id }, k) => [id, refTo(copies[k])]));
    return values.map((value) => {
      const isPadded = value.kind === "ref" && own.has(value.id);
      return guarded(isPadded ? null : refTo(found), substitute(value, moved));
    });
  }

  /**
   * Takes the projections and filters off the top of a subquery, so that what they read of the
   * outer row needs no join of its own. An aggregate of all the rows that is found beneath them is
   * joined here and now; the result's plan is then this one's.
   */
  private open(subquery: Plan, ignoresRepeats: boolean): Opened {
    const outer = new Correlation(this.base, subquery);
    const visit = (plan: Plan): Opened => {
      const values = plan.columns.map(refTo);
      if (!outer.affects(plan)) return { plan, terms: [], values };
      if (isWholeAggregate(plan)) {
        const groups = groupByOuterRow(plan, pullUp(plan.input, outer), outer);
        const joined = joinAggregates(this.plan, plan, groups.plan, groups.terms);
        this.plan = joined.plan;
        return { ...joined, terms: [] };
      }
      const exprs = transparent(plan, ignoresRepeats);
      if (!exprs || !("input" in plan)) return { ...pullUp(plan, outer), values };
      const input = visit(plan.input);
      const meanings = new Map(plan.input.columns.map(({ id }, k) => [id, input.values[k]]));
      const inline = (expr: ExprNode): ExprNode => substitute(expr, meanings);
      const terms = plan.kind === "filter" ? splitTerms(plan.predicate).map(inline) : [];
      return { ...input, terms: [...input.terms, ...terms], values: exprs.map(inline) };
    };
    return visit(subquery);
  }
}

/** The node's columns as expressions over its input's, if it does nothing else that matters. */
function transparent(plan: Plan, ignoresRepeats: boolean): readonly ExprNode[] | undefined {
  if (plan.kind === "project") return plan.exprs.some(isVolatile) ? undefined : plan.exprs;
  if (plan.kind === "filter" || plan.kind === "sort") return plan.columns.map(refTo);
  const isDistinct = plan.kind === "aggregate" && plan.columns.length === plan.keys.length;
  return isDistinct && ignoresRepeats ? plan.keys : undefined;
}

function call(fn: Parameters<typeof boundCall>[0], ...args: ExprNode[]): ExprNode {
  return boundCall(fn, args);
}
