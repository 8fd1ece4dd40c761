import { ExprIdentity } from "../expr/identity.js";
import type { WindowNode } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import { isRandom, observedBelow } from "../optimizer/observed.js";
import type { Plan, WindowPlan } from "../plan/plan.js";
import { projectAs } from "../plan/project.js";
import { isSortedBy, sortKeysOf } from "./known-order.js";
import type { PhysicalPlan } from "./physical-plan.js";
import { type Demand, operatorOf, type Planned, type Planning, wholly } from "./planning.js";

/**
 * One operator for each way of partitioning. Rows come out sorted by the first window that has a
 * partition or an order, and every window breaks its ties by the input's order. So that one runs last,
 * and those before it keep the order that they are given.
 */
export function* planWindows(node: WindowPlan, demand: Demand, planning: Planning): Planned {
  const { order } = observedBelow(node, { order: demand.order, duplicates: true });
  let plan = yield planning.plan(node.input, wholly(order));
  if (node.keep !== undefined) {
    plan = {
      kind: "groupTopK",
      ...operatorOf(node, [plan], wholly(order), planning),
      columns: plan.columns,
      keep: node.keep,
    };
  }
  const leader = node.windows.find((window) => sortKeysOf(window).length > 0);
  const groups = byPartition(node.windows).sort(
    (a, b) => +a.includes(leader as WindowNode) - +b.includes(leader as WindowNode),
  );
  let input: Plan = node.input;
  for (const windows of groups) {
    const added = windows.map(
      (window) => node.columns[node.input.columns.length + node.windows.indexOf(window)],
    );
    const own: WindowPlan = {
      kind: "window",
      input,
      windows,
      columns: [...input.columns, ...added],
    };
    const leading = windows.indexOf(leader as WindowNode);
    const presorted = leading >= 0 && sortsFirst(own, plan, planning);
    if (presorted) {
      const sort = {
        kind: "sort",
        input,
        keys: windows[0].orderBy,
        limit: null,
        columns: input.columns,
      } as const;
      plan = { kind: "sort", ...operatorOf(sort, [plan], wholly(true), planning) };
    }
    const below = plan;
    const isSorted = presorted || windows.every((window) => isSortedBy(below, sortKeysOf(window)));
    const kept = leading >= 0 ? "sorted" : order ? "input" : "any";
    plan = {
      kind: "window",
      ...operatorOf(own, [plan], demand, planning),
      order: kept,
      leading,
      isSorted,
    };
    input = own;
  }
  if (input.columns.every((column, k) => column === node.columns[k])) return plan;
  return {
    kind: "project",
    ...operatorOf(
      projectAs(input, node.columns.map(refTo), node.columns),
      [plan],
      demand,
      planning,
    ),
  };
}

function byPartition(windows: readonly WindowNode[]): WindowNode[][] {
  const identity = new ExprIdentity();
  const groups = new Map<string, WindowNode[]>();
  for (const window of windows) {
    const key = String(window.partitionBy.map((expr) => identity.of(expr)));
    groups.set(key, [...(groups.get(key) ?? []), window]);
  }
  return [...groups.values()];
}

/** One large partition is one thread's work, but all threads can sort it first. */
function sortsFirst(node: WindowPlan, input: PhysicalPlan, { settings }: Planning): boolean {
  const [first] = node.windows;
  if (first.partitionBy.length > 0 || input.rows < settings.batchSize * 16 || isRandom(node))
    return false;
  const identity = new ExprIdentity();
  const orders = node.windows.map(({ orderBy }) =>
    String(orderBy.map((key) => [identity.of(key.expr), key.descending, key.nullsFirst])),
  );
  return new Set(orders).size === 1 && !isSortedBy(input, first.orderBy);
}
