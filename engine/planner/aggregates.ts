import { constantOf } from "../expr/compile.js";
import { type AggregateNode, typeOf } from "../expr/node.js";
import type { BuiltinAggregate } from "../functions/aggregate/traits.js";
import type { Settings } from "../functions/definition.js";
import { isPreserved, isTest, otherSide } from "../optimizer/join-sides.js";
import { hasFloat, observedBelow } from "../optimizer/observed.js";
import { type AggregatePlan, expressionsOf, type Plan } from "../plan/plan.js";
import { withDistinctFirst } from "./distinct-first.js";
import { isGroupedBy } from "./known-order.js";
import { isDistinct, MIN_ROWS_IN_PIECES, type StateTraits } from "./physical-plan.js";
import { type Demand, operatorOf, type Planned, type Planning } from "./planning.js";
import { arePortable } from "./portable.js";

/** An aggregate adds by piece through at most this many steps. */
const MAX_STEPS = 64;
/** With more groups than this many batches have rows, one thread that streams beats many that partition. */
const MANY_GROUPS = 16;
/** Moving every row to its partition, and every group back into order, about doubles the work. */
const THREADS_TO_PARTITION_ROWS = 3;

export function* planAggregate(node: AggregatePlan, demand: Demand, planning: Planning): Planned {
  const { settings, cardinality } = planning;
  const isNumbered = demand.numbers === node;
  const staged =
    cardinality.rows(node.input) >= settings.batchSize * 4 ? withDistinctFirst(node) : undefined;
  if (staged)
    return yield planning.plan(staged, { ...demand, numbers: isNumbered ? staged : undefined });

  const states = traitsOf(node.aggregates, settings);
  const addsByPiece =
    states.canSave && !(node.groupingSets && node.groupingSets.length > 1) && isPieced(node);
  const givesEarly = isDistinct(node) && demand.mayStop;
  const order = demand.order || givesEarly || isNumbered;
  const input = yield planning.plan(node.input, {
    order: observedBelow(node, { order, duplicates: true }).order,
    mayStop: givesEarly,
    keepsPieces: addsByPiece && !states.areExact,
  });
  const operator = operatorOf(node, [input], demand, planning);
  const wantsStreaming = demand.mayStop || operator.rows > settings.batchSize * MANY_GROUPS;
  const mayStream = !node.groupingSets && !isNumbered && (states.areExact || !addsByPiece);
  // A sort parts -0 from 0, and a group does not.
  if (
    wantsStreaming &&
    mayStream &&
    !givesEarly &&
    !node.keys.some((key) => hasFloat(typeOf(key))) &&
    isGroupedBy(input, node.keys)
  )
    return { kind: "sortedAggregate", ...operator };
  return {
    kind: "aggregate",
    ...operator,
    states,
    addsByPiece,
    givesEarly,
    prefersOneTable:
      order &&
      !isNumbered &&
      !(states.areExact && states.haveColumns) &&
      settings.threads < THREADS_TO_PARTITION_ROWS,
    order: isNumbered ? "numbered" : order ? "first appearance" : "any",
  };
}

function traitsOf(aggregates: readonly AggregateNode[], settings: Settings): StateTraits {
  const each = aggregates.map((node): StateTraits => {
    const fn: BuiltinAggregate = node.fn;
    const none = { canSave: false, areExact: false, haveColumns: false };
    const isOrdered = fn.order !== "none" && node.orderBy.length > 0;
    if ((node.distinct && !fn.idempotent) || (isOrdered && fn.order === "all")) return none;
    if (isOrdered) return { canSave: true, areExact: true, haveColumns: false };
    const args = node.args.map((arg) => ({
      type: typeOf(arg),
      constant: constantOf(arg, settings),
    }));
    const state = fn.accumulator({ args, returns: typeOf(node), orderBy: node.orderBy });
    if (!state.save) return none;
    return {
      canSave: true,
      areExact: state.isExact === true,
      haveColumns: state.resultIsState === true || state.saveColumn !== undefined,
    };
  });
  const all = (trait: keyof StateTraits): boolean => each.every((traits) => traits[trait]);
  return { canSave: all("canSave"), areExact: all("areExact"), haveColumns: all("haveColumns") };
}

/** Whether its input is a large scan with only streaming steps above it. Float sums' last digits follow from this. */
function isPieced(aggregate: AggregatePlan): boolean {
  let plan: Plan = aggregate;
  for (let steps = 0; steps <= MAX_STEPS && arePortable(expressionsOf(plan)); steps++) {
    plan = plan.kind === "join" ? plan[otherSide(plan.build)] : (plan as AggregatePlan).input;
    if (plan.kind === "scan")
      return plan.limit === null && (plan.source.estimatedRows ?? 0) >= MIN_ROWS_IN_PIECES;
    const streams =
      plan.kind === "join" &&
      (isTest(plan) ? plan.build === "right" : !isPreserved(plan, plan.build));
    if (!streams && plan.kind !== "filter" && plan.kind !== "project") return false;
  }
  return false;
}
