import { Cardinality, type Statistics } from "../optimizer/cardinality.js";
import { isRandom } from "../optimizer/observed.js";
import { expressionsOf, inputsOf, type Plan, type ScanPlan } from "../plan/plan.js";
import { planAggregate } from "./aggregates.js";
import { planJoin } from "./joins.js";
import type { PhysicalPlan } from "./physical-plan.js";
import {
  type Demand,
  operatorOf,
  type Planned,
  type PlannerSettings,
  type Planning,
  wholly,
} from "./planning.js";
import { arePortable } from "./portable.js";
import { findRepeats, SharedQuery } from "./sharing.js";
import { planSort } from "./sorts.js";
import { planWindows } from "./windows.js";

/** Chooses the operators for an optimized plan. No choice changes the rows, or their order where it can be seen. */
export function planPhysically(
  root: Plan,
  settings: PlannerSettings,
  mayStop = false,
  statistics: Statistics = new Map(),
): PhysicalPlan {
  const repeats = findRepeats(root);
  const shared = new Map<Plan, PhysicalPlan>();
  let filters = 0;
  const planning: Planning = {
    settings,
    cardinality: new Cardinality(statistics),
    nextFilterName: () => `#${++filters}`,
    plan(node, demand) {
      if (node.kind === "scan" && node.source instanceof SharedQuery)
        return scanShared(node, node.source.plan, demand);
      const first = repeats.get(node);
      // A projection streams, and must not be run to its end for a preview.
      const streams = demand.mayStop && node.kind !== "aggregate" && node.kind !== "window";
      return first && !streams
        ? readShared(node, first, [...node.columns.keys()], demand)
        : planNode(node, demand, planning);
    },
  };

  function* readShared(
    node: Plan,
    query: Plan,
    projection: readonly number[],
    demand: Demand,
  ): Planned {
    const input = shared.get(query) ?? (yield planNode(query, wholly(true), planning));
    shared.set(query, input);
    return { kind: "shared", ...operatorOf(node, [input], demand, planning), projection };
  }

  function* scanShared(node: ScanPlan, query: Plan, demand: Demand): Planned {
    if (!shared.has(query)) shared.set(query, yield planning.plan(query, wholly(true)));
    const read = yield readShared(node, query, node.projection, demand);
    if (node.limit === null) return read;
    const limit = {
      kind: "limit",
      input: node,
      offset: 0,
      count: node.limit,
      columns: node.columns,
    } as const;
    return { kind: "limit", ...operatorOf(limit, [read], demand, planning) };
  }

  // Inputs first, so that estimating does not recurse.
  for (const plan of allNodes(root).reverse()) planning.cardinality.rows(plan);
  return complete(
    planning.plan(root, { order: root.columns.length > 0, mayStop, keepsPieces: false }),
  );
}

function complete(root: Planned): PhysicalPlan {
  const stack = [root];
  for (let step = root.next(); ;) {
    if (!step.done) {
      stack.push(step.value);
      step = step.value.next();
    } else {
      stack.pop();
      if (stack.length === 0) return step.value;
      step = stack[stack.length - 1].next(step.value);
    }
  }
}

function* planNode(node: Plan, demand: Demand, planning: Planning): Planned {
  switch (node.kind) {
    case "scan": {
      const source = node.source.pinned?.() ?? node.source;
      return {
        kind: "scan",
        ...operatorOf(node, [], demand, planning),
        source,
        runtimeFilters: [],
      };
    }
    case "aggregate":
      return yield planAggregate(node, demand, planning);
    case "sort":
      return yield planSort(node, demand, planning);
    case "window":
      return yield planWindows(node, demand, planning);
    case "join":
      return yield planJoin(node, demand, planning);
    default: {
      const inputs: PhysicalPlan[] = [];
      for (const input of inputsOf(node))
        inputs.push(yield planning.plan(input, demandBelow(node, demand)));
      return { kind: node.kind, ...operatorOf(node, inputs, demand, planning) } as PhysicalPlan;
    }
  }
}

function demandBelow(node: Plan, demand: Demand): Demand {
  if (node.kind === "limit" || node.kind === "recursive")
    return { ...wholly(true), mayStop: node.kind === "limit" || demand.mayStop };
  // A user's function may keep count of the rows, as a volatile one does.
  const countsRows = !demand.numbers && (isRandom(node) || !arePortable(expressionsOf(node)));
  return { ...demand, order: demand.order || countsRows };
}

function allNodes(root: Plan): Plan[] {
  const nodes = [root];
  for (const plan of nodes) nodes.push(...inputsOf(plan));
  return nodes;
}
