import { boundCall } from "../../expr/bind.js";
import type { ExprNode } from "../../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { isVolatile, substitute } from "../../expr/traverse.js";
import { equal, isNotDistinctFrom } from "../../functions/operators/index.js";
import { distinct } from "../../plan/aggregate.js";
import { join } from "../../plan/join.js";
import { expressionsOf, idsOf, inputsOf, type Plan } from "../../plan/plan.js";
import { projectAs } from "../../plan/project.js";
import { unsupported } from "../syntax/tree.js";
import { outerRefs, refsIn } from "./placeholder.js";

/** A plan that reads no outer row. Its rows for one outer row are those that satisfy `terms`. */
export interface Pulled {
  readonly plan: Plan;
  readonly terms: readonly ExprNode[];
}

/** Each term is an equality between one of `keys` and the outer row, or a test of that row alone. */
export interface Keyed extends Pulled {
  readonly keys: readonly ExprNode[];
  /** The terms again, with other expressions for the keys. */
  termsOn(keys: readonly ExprNode[]): ExprNode[];
}

/** A plan in which the outer row's values are columns. */
export interface Supplied extends Keyed {
  /** Points an expression's outer columns at the plan's own copies. */
  localize(this: void, expr: ExprNode): ExprNode;
}

/** How one subquery depends on the rows of the query around it. */
export class Correlation {
  private readonly ids: ReadonlySet<number>;
  /** The outer columns that the subquery reads. */
  private readonly read: readonly PlanColumn[];

  constructor(
    private readonly outer: Plan,
    subquery: Plan,
  ) {
    const refs = outerRefs(subquery);
    this.read = outer.columns.filter(({ id }) => refs.has(id));
    this.ids = new Set(this.read.map(({ id }) => id));
  }

  affects(plan: Plan): boolean {
    const refs = outerRefs(plan);
    return this.read.some(({ id }) => refs.has(id));
  }

  isReadBy(exprs: readonly ExprNode[]): boolean {
    return refsIn(exprs).some(({ id }) => this.ids.has(id));
  }

  /** The terms as equalities, if they all are. */
  asKeyed({ plan, terms }: Pulled): Keyed | undefined {
    const own = new Set(idsOf(plan));
    const readsOwn = (expr: ExprNode): boolean => refsIn([expr]).some(({ id }) => own.has(id));
    const outerOnly = terms.filter((term) => !readsOwn(term));
    const equalities = terms.filter(readsOwn).map((term) => {
      if (term.kind !== "call" || (term.fn !== equal && term.fn !== isNotDistinctFrom)) return null;
      const [key, other] = readsOwn(term.args[0]) ? term.args : term.args.toReversed();
      return readsOwn(other) || this.isReadBy([key]) ? null : { fn: term.fn, key, other };
    });
    if (!equalities.every((equality) => equality !== null)) return undefined;
    return {
      plan,
      terms,
      keys: equalities.map(({ key }) => key),
      termsOn: (keys) => [
        ...equalities.map(({ fn, other }, k) => boundCall(fn, [other, keys[k]])),
        ...outerOnly,
      ],
    };
  }

  /** The rows keyed by the outer row, with the outer values at hand if `exprs` read any. */
  keyed(pulled: Pulled, exprs: readonly ExprNode[]): Supplied {
    const keyed = this.isReadBy(exprs) ? undefined : this.asKeyed(pulled);
    return keyed ? { ...keyed, localize: (expr) => expr } : this.supply(pulled);
  }

  /** Joins the rows to each distinct combination of outer values that they belong to. */
  supply({ plan, terms }: Pulled): Supplied {
    const domain = this.domain();
    const joined = join(plan, domain.plan, "inner", terms.map(domain.localize));
    return { ...domain, plan: joined };
  }

  /** One row for each distinct combination of the outer values. This runs the outer query again. */
  domain(): Supplied {
    if (isUnrepeatable(this.outer)) {
      throw unsupported(
        "A subquery that depends in this way on rows with random values",
        "Store the outer rows in a table first.",
      );
    }
    const originals = this.read.map(refTo);
    const copies = this.read.map(({ name, type }) => newColumn(name, type));
    const keys = copies.map(refTo);
    const values = new Map(originals.map(({ id }, k) => [id, keys[k]]));
    const termsOn = (exprs: readonly ExprNode[]): ExprNode[] =>
      originals.map((original, k) => boundCall(isNotDistinctFrom, [original, exprs[k]]));
    return {
      plan: distinct(projectAs(this.outer, originals, copies)),
      terms: termsOn(keys),
      keys,
      termsOn,
      localize: (expr) => substitute(expr, values),
    };
  }
}

function isUnrepeatable(plan: Plan): boolean {
  return expressionsOf(plan).some(isVolatile) || inputsOf(plan).some(isUnrepeatable);
}

/** Projects `exprs`, and whatever else of the plan the terms read, under new ids. */
export function projectKeeping(
  { plan, terms }: Pulled,
  exprs: readonly ExprNode[],
  columns: readonly PlanColumn[],
): Pulled {
  const own = new Set(idsOf(plan));
  const kept = refsIn(terms).filter(({ id }) => own.has(id));
  const copies = kept.map(({ label, type }) => newColumn(label, type));
  const moved = new Map(kept.map(({ id }, k) => [id, refTo(copies[k])]));
  return {
    plan: projectAs(plan, [...exprs, ...kept], [...columns, ...copies]),
    terms: terms.map((term) => substitute(term, moved)),
  };
}
