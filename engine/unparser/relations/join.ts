import { referencedIds, isVolatile } from "../../expr/traverse.js";
import { joinConditions } from "../../plan/join.js";
import { idsOf, type JoinPlan, type Plan } from "../../plan/plan.js";
import type { Term } from "../term.js";
import type { QueryContext } from "./context.js";
import { BREAK, conjunction, parenthesized, render, type Select } from "./select.js";

export function join(context: QueryContext, plan: JoinPlan): Select {
  const { dialect } = context;
  const { how } = plan;
  const conditions = joinConditions(plan);
  if (conditions.some(isVolatile)) dialect.refuse("A volatile function in a join condition");
  const left = side(context, plan.left, false);
  const on = (right: Select): Term[] => {
    const writer = context.writer(left, right);
    return conditions.map((condition) => writer.write(condition));
  };
  const correlated = (right: Select, item: string): string =>
    parenthesized(render(dialect, { ...right, where: on(right) }, [item]));
  const right = side(context, plan.right, true);

  if (how === "mark") {
    // DataFusion has EXISTS only as a filter, and joins a subquery's count only on equal keys.
    if (plan.filter || plan.keys.some((key) => key.nullsEqual))
      dialect.need("EXISTS or IN as a value, on more than equal keys,");
    const text = dialect.isNative
      ? `${correlated(right, "count(*)")} > 0`
      : `EXISTS ${correlated(right, "1")}`;
    const mark = { text, open: true };
    const added = plan.columns.filter(({ id }) => !left.columns.has(id));
    return {
      ...left,
      columns: new Map([...left.columns, ...added.map(({ id }) => [id, mark] as const)]),
    };
  }
  if (how === "single" && !hasOneMatchAtMost(plan)) {
    dialect.need("A subquery that may give several rows");
    const values = [...right.columns].map(
      ([id, term]) => [id, { text: correlated(right, term.text) }] as const,
    );
    return { ...left, columns: new Map([...left.columns, ...values]) };
  }
  const isFilter = how === "semi" || how === "anti";
  if (isFilter && dialect.semiJoinPrefix === null) {
    const text = `${how === "anti" ? "NOT " : ""}EXISTS ${correlated(right, "1")}`;
    return { ...left, where: [{ text }] };
  }
  if (how === "full" && conditions.length > 0 && plan.keys.every((key) => key.nullsEqual)) {
    dialect.need("A full join without equal keys");
  }
  const kind =
    how === "single" ? "LEFT" : (isFilter ? dialect.semiJoinPrefix : "") + how.toUpperCase();
  const clause =
    how === "inner" && conditions.length === 0
      ? `CROSS JOIN ${right.from}`
      : `${kind} JOIN ${right.from} ON ${conjunction(on(right))}`;
  return {
    columns: new Map([...left.columns, ...right.columns]),
    from: `${left.from}${BREAK}${clause}`,
    joined: true,
    // These give each left row at most once, as a filter or a new column does.
    order: isFilter || how === "single" ? left.order : undefined,
  };
}

/** A SELECT that is nothing but its FROM clause. */
function side(context: QueryContext, plan: Plan, isRight: boolean): Select {
  const select = context.open(context.select(plan));
  const isBare = select.from !== null && !select.where?.length && !(isRight && select.joined);
  return isBare ? select : context.wrap(select);
}

function hasOneMatchAtMost({ right, keys }: JoinPlan): boolean {
  const columns = keys.map((key) => key.right).filter((key) => key.kind === "ref");
  return isUniqueOn(right, referencedIds(columns));
}

/** Whether no two rows agree on all of these columns. False if that is not known. */
function isUniqueOn(plan: Plan, ids: ReadonlySet<number>): boolean {
  switch (plan.kind) {
    case "aggregate":
      return (
        !plan.groupingSets &&
        idsOf(plan)
          .slice(0, plan.keys.length)
          .every((id) => ids.has(id))
      );
    case "project": {
      const passed = plan.exprs.filter(
        (expr, k) => expr.kind === "ref" && ids.has(plan.columns[k].id),
      );
      return isUniqueOn(plan.input, referencedIds(passed));
    }
    case "limit":
      return (plan.count !== null && plan.count <= 1) || isUniqueOn(plan.input, ids);
    case "filter":
    case "sort":
    case "window":
      return isUniqueOn(plan.input, ids);
    default:
      return false;
  }
}
