import { PlanError, quote } from "../../errors.js";
import { ExprIdentity } from "../../expr/identity.js";
import { defaultName } from "../../expr/name.js";
import { type ExprNode, type SortKey, typeOf } from "../../expr/node.js";
import { newColumn, type PlanColumn, refTo } from "../../expr/scope.js";
import { childrenOf, findNode, mapChildren, replaceNodes } from "../../expr/traverse.js";
import { distinct, distinctOn, planAggregation } from "../../plan/aggregate.js";
import { sort } from "../../plan/basic.js";
import type { Grouping } from "../../plan/grouping-sets.js";
import type { Plan } from "../../plan/plan.js";
import { pick, projectAs } from "../../plan/project.js";
import { type Lifted, planWindows } from "../../plan/window.js";
import type { Context, Output } from "../context.js";
import { attachSubqueries, filterWithSubqueries } from "../subquery/attach.js";
import { origins, pointAt } from "../syntax/location.js";
import { looseRefs } from "./dependencies.js";
import { planUnnests } from "./unnest.js";

/** A SELECT with every expression bound over the rows that WHERE leaves. */
export interface BoundSelect {
  readonly outputs: readonly Output[];
  readonly grouping: Grouping | null;
  readonly having?: ExprNode | null;
  readonly qualify?: ExprNode | null;
  readonly isDistinct?: boolean;
  readonly distinctOn?: readonly ExprNode[];
  readonly order?: readonly SortKey[];
}

type Lift = (plan: Plan, exprs: readonly ExprNode[]) => Lifted;
type Clause = "keys" | "having" | "qualify" | "outputs" | "on" | "order";

/** The plan so far, and what each clause still has to compute from it. */
class Stages {
  constructor(
    public plan: Plan,
    readonly exprs: Record<Clause, readonly ExprNode[]>,
  ) {}

  get all(): ExprNode[] {
    return Object.values(this.exprs).flat();
  }

  has(kind: ExprNode["kind"]): boolean {
    return this.all.some((expr) => findNode(expr, (node) => node.kind === kind));
  }

  lift(lift: Lift): void {
    const { plan, exprs } = lift(this.plan, this.all);
    const rest = [...exprs];
    this.plan = plan;
    for (const clause of Object.keys(this.exprs) as Clause[]) {
      this.exprs[clause] = rest.splice(0, this.exprs[clause].length);
    }
  }

  /** Lifts only in the group keys and in the parts of the nodes of one kind. */
  liftWithin(kind: "aggregate" | "window", lift: Lift): void {
    const parts = [...this.exprs.keys];
    const collect = (node: ExprNode): ExprNode | undefined =>
      node.kind === kind ? (parts.push(...childrenOf(node)), node) : undefined;
    for (const expr of this.all) replaceNodes(expr, collect);
    const lifted = lift(this.plan, parts);
    if (lifted.plan === this.plan) return;
    const identity = new ExprIdentity();
    const results = new Map(parts.map((part, k) => [identity.of(part), lifted.exprs[k]]));
    const replace = (node: ExprNode): ExprNode =>
      results.get(identity.of(node)) ?? mapChildren(node, replace);
    this.lift((_, exprs) => ({ plan: lifted.plan, exprs: exprs.map(replace) }));
  }

  take(clause: Clause): readonly ExprNode[] {
    const taken = this.exprs[clause];
    this.exprs[clause] = [];
    return taken;
  }

  filter(clause: "having" | "qualify"): void {
    this.plan = this.take(clause).reduce(filterWithSubqueries, this.plan);
  }
}

/** Groups, filters the groups, computes windows, filters on them, unnests, and then orders. */
export function buildSelect(input: Plan, context: Context, select: BoundSelect): Plan {
  const { outputs, grouping, having, qualify, order = [] } = select;
  const stages = new Stages(input, {
    keys: grouping?.keys ?? [],
    having: having ? [having] : [],
    outputs: outputs.map(({ expr }) => expr),
    qualify: qualify ? [qualify] : [],
    order: order.map(({ expr }) => expr),
    on: select.distinctOn ?? [],
  });
  if (grouping || stages.has("aggregate")) group(stages, grouping?.sets ?? null);
  else if (having)
    throw new PlanError("HAVING needs GROUP BY or an aggregate. For rows, use WHERE.");
  if (having && findNode(having, (node) => node.kind === "window")) {
    throw new PlanError("A window function cannot be used in HAVING. Filter on it with QUALIFY.");
  }
  stages.filter("having");

  if (stages.has("window")) {
    stages.liftWithin("window", attachSubqueries);
    stages.liftWithin("window", refuseUnnest);
    stages.lift(planWindows);
  } else if (qualify) {
    throw new PlanError("QUALIFY needs a window function, there or in the select list.");
  }
  stages.filter("qualify");
  stages.lift(attachSubqueries);
  stages.lift(planUnnests);
  return finish(stages, select, context);
}

function refuseUnnest(plan: Plan, exprs: readonly ExprNode[]): Lifted {
  if (planUnnests(plan, exprs).plan === plan) return { plan, exprs };
  throw new PlanError("UNNEST cannot be used in a window function. Unnest in a subquery first.");
}

function group(stages: Stages, sets: Grouping["sets"]): void {
  stages.liftWithin("aggregate", attachSubqueries);
  stages.liftWithin("aggregate", planUnnests);
  const keys = stages.take("keys");
  const { determined, undetermined } = looseRefs(stages.plan, { keys, sets }, stages.all);
  if (undetermined.length > 0) {
    const [ref] = undetermined;
    const problem = `The column ${quote(ref.label)} is neither in GROUP BY nor inside an aggregate. Group by it, or wrap it in an aggregate such as max or first_value.`;
    throw pointAt(origins.get(ref), new PlanError(problem));
  }
  const grouping = { keys: [...keys, ...determined], sets };
  stages.lift((plan, exprs) => planAggregation(plan, grouping, exprs));
}

/** Computes the outputs once, so that a sort on `random()` sorts the values that are shown. */
function finish({ plan, exprs }: Stages, select: BoundSelect, { session }: Context): Plan {
  const shown = select.outputs.map(({ column }) => column);
  const identity = new ExprIdentity();
  const known = new Map(exprs.outputs.map((expr, k) => [identity.of(expr), shown[k]]));
  const computed = [...exprs.outputs];
  const columns = [...shown];
  const columnFor = (expr: ExprNode): PlanColumn => {
    let column = known.get(identity.of(expr));
    if (!column) {
      known.set(identity.of(expr), (column = newColumn(defaultName(expr), typeOf(expr))));
      computed.push(expr);
      columns.push(column);
    }
    return column;
  };
  const keyFor = (expr: ExprNode): ExprNode =>
    select.isDistinct ? overOutputs(expr) : refTo(columnFor(expr));
  const overOutputs = (expr: ExprNode): ExprNode =>
    replaceNodes(expr, (node) => {
      const column = known.get(identity.of(node));
      if (column || node.kind !== "ref" || node.id < 0) return column && refTo(column);
      throw new PlanError(
        `With SELECT DISTINCT, ORDER BY can only use what is selected, which ${quote(node.label)} is not.`,
      );
    });
  const order = (select.order ?? []).map((key, k) => ({ ...key, expr: keyFor(exprs.order[k]) }));
  const on = exprs.on.map(keyFor);

  const isAsItIs = computed.every((expr, k) => expr.kind === "ref" && expr.id === columns[k].id);
  const projected = isAsItIs ? pick(plan, columns) : projectAs(plan, computed, columns);
  if (on.length === 0)
    return pick(sort(select.isDistinct ? distinct(projected) : projected, order), shown);

  const leading = order.slice(0, on.length).map(({ expr }) => identity.of(expr));
  if (order.length > 0 && !on.every((key) => leading.includes(identity.of(key)))) {
    throw new PlanError("ORDER BY must start with the expressions of DISTINCT ON.");
  }
  return distinctOn(sort(projected, order), on, shown.map(refTo), session.settings);
}
