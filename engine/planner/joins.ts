import { splitTerms } from "../expr/conjuncts.js";
import { type ExprNode, typeOf } from "../expr/node.js";
import { ExprIdentity } from "../expr/identity.js";
import { isVolatile, referencedIds, updated } from "../expr/traverse.js";
import * as operators from "../functions/operators/index.js";
import type { ScalarFunction } from "../functions/definition.js";
import { isPreserved, isTest, otherSide, type Side, SIDES } from "../optimizer/join-sides.js";
import { matchesOnce } from "../optimizer/lineage.js";
import { hasFloat, isRandom } from "../optimizer/observed.js";
import { mayFail } from "../optimizer/predicates.js";
import { idsOf, type JoinPlan } from "../plan/plan.js";
import { sameType } from "../types/type-name.js";
import { isSortedBy } from "./known-order.js";
import type { Physical, PhysicalPlan, RangeBound, RangeConditions } from "./physical-plan.js";
import { type Demand, operatorOf, type Planned, type Planning, wholly } from "./planning.js";
import { withRuntimeFilter } from "./runtime-filters.js";

/** The sides change places only on a clear margin, since estimates are rough. */
const SWAP_MARGIN = 3;
/** Testing so many rows against each row of the other side costs less than indexing that side. */
const FEW_ROWS = 16;

export function* planJoin(logical: JoinPlan, demand: Demand, planning: Planning): Planned {
  const isOrdered = demand.order || isRandom(logical);
  const node = updated(logical, { build: buildSideOf(logical, isOrdered, demand, planning) });
  const { build } = node;
  const probe = otherSide(build);
  const givesBuildRows = isTest(node) ? build === "left" : isPreserved(node, build);
  const buildOrderShows =
    givesBuildRows || !(isTest(node) || node.how === "single" || matchesOnce(node, build));
  const sides = {
    [build]: yield planning.plan(node[build], wholly(isOrdered && buildOrderShows)),
    [probe]: yield planning.plan(node[probe], {
      ...demand,
      numbers: undefined,
      order: isOrdered && !(isTest(node) && givesBuildRows),
    }),
  } as Record<Side, PhysicalPlan>;

  const ranges = rangeConditions(node);
  const algorithm = algorithmOf(node, sides, ranges, planning);
  const needsMatch = !isPreserved(node, probe) && node.keys.length > 0 && !isRandom(node);
  const wanted =
    needsMatch &&
    !demand.keepsPieces &&
    sides[probe].rows > planning.settings.batchSize &&
    sides[build].rows < sides[probe].rows * SWAP_MARGIN;
  const runtimeFilter = wanted ? { name: planning.nextFilterName() } : null;
  const filtered =
    runtimeFilter &&
    withRuntimeFilter(
      sides[probe],
      runtimeFilter,
      node.keys.map((key) => key[probe]),
    );
  const isUsed = filtered && filtered !== sides[probe];
  const inputs = SIDES.map((side) => (side === probe && isUsed ? filtered : sides[side]));
  const operator = operatorOf(logical, inputs, demand, planning);
  return {
    kind: "join",
    ...operator,
    node,
    algorithm,
    ranges,
    isOrdered,
    runtimeFilter: isUsed ? runtimeFilter : null,
  };
}

/** A test gives its left rows in order whichever side is built. Any other join may swap only if no order is seen. */
function buildSideOf(
  node: JoinPlan,
  isOrdered: boolean,
  { keepsPieces, mayStop }: Demand,
  { cardinality }: Planning,
): Side {
  if (node.how === "single" || keepsPieces || isRandom(node)) return node.build;
  // One match settles a probe row, while all of a range would have to be marked among build rows.
  const needsIndex = isTest(node) && rangeConditions({ ...node, build: "right" });
  if (needsIndex && cardinality.rows(node.left) > FEW_ROWS) return "right";
  const other = otherSide(node.build);
  const isSmaller =
    cardinality.rows(node[other]) * SWAP_MARGIN < cardinality.rows(node[node.build]);
  return isSmaller && !mayStop && (isTest(node) || !isOrdered) ? other : node.build;
}

function algorithmOf(
  { keys, build }: JoinPlan,
  sides: Record<Side, PhysicalPlan>,
  ranges: RangeConditions | null,
  { settings }: Planning,
): Physical<"join">["algorithm"] {
  if (keys.length === 0) return ranges ? "range" : "nested loop";
  const [key] = keys;
  const isSorted = (side: Side): boolean =>
    isSortedBy(sides[side], [{ expr: key[side], descending: false, nullsFirst: false }]);
  // A small table is quicker to look up than to merge with.
  const isLarge = sides[build].rows >= settings.batchSize * 4;
  const merges = isLarge && keys.length === 1 && !key.nullsEqual && !ranges && isMergeKey(key.left);
  return merges && SIDES.every(isSorted) ? "merge" : "hash";
}

function isMergeKey(key: ExprNode): boolean {
  return ["int", "date", "time", "timestamp", "duration", "decimal"].includes(typeOf(key).kind);
}

/** For each comparison: whether its first argument is the greater, and whether strictly. */
const COMPARISONS = new Map<ScalarFunction, readonly [isGreater: boolean, isStrict: boolean]>([
  [operators.less, [false, true]],
  [operators.lessOrEqual, [false, false]],
  [operators.greater, [true, true]],
  [operators.greaterOrEqual, [true, false]],
]);

/** The inequalities between the sides that an index can serve. */
function rangeConditions(node: JoinPlan): RangeConditions | null {
  if (!node.filter || isVolatile(node.filter)) return null;
  const [build, probe] = [node.build, otherSide(node.build)].map(
    (side) => new Set(idsOf(node[side])),
  );
  const isOf = (side: Set<number>, expr: ExprNode): boolean => {
    const ids = [...referencedIds([expr])];
    return ids.length > 0 && ids.every((id) => side.has(id)) && !mayFail(expr);
  };
  const bound = (greater: ExprNode, less: ExprNode, strictly: boolean): RangeBound[] => {
    if (
      !sameType(typeOf(greater), typeOf(less)) ||
      ["list", "map", "struct", "interval"].includes(typeOf(less).kind)
    )
      return [];
    // The index takes the two zeros as equal, and leaves it to the filter to tell them apart.
    const own = {
      isStrict: strictly && !hasFloat(typeOf(less)),
      passesNull: false,
      isOptional: false,
    };
    if (isOf(build, greater) && isOf(probe, less))
      return [{ ...own, build: greater, probe: less, side: "lower" }];
    return isOf(build, less) && isOf(probe, greater)
      ? [{ ...own, build: less, probe: greater, side: "upper" }]
      : [];
  };
  const identity = new ExprIdentity();
  const boundsOf = (term: ExprNode): RangeBound[] => {
    if (term.kind !== "call") return [];
    const [a, b, c] = term.args;
    if (term.fn === operators.between) return [...bound(a, b, false), ...bound(c, a, false)];
    // `x < end OR end IS NULL` is a range without an end.
    if (term.fn === operators.or && b.kind === "call" && b.fn === operators.isNull) {
      const isEnd = (expr: ExprNode): boolean => identity.of(expr) === identity.of(b.args[0]);
      return boundsOf(a).flatMap((each): RangeBound[] => {
        if (isEnd(each.build)) return [{ ...each, passesNull: true }];
        return isEnd(each.probe) ? [{ ...each, isOptional: true }] : [];
      });
    }
    const [isGreater, isStrict] = COMPARISONS.get(term.fn) ?? [];
    return isStrict === undefined ? [] : isGreater ? bound(a, b, isStrict) : bound(b, a, isStrict);
  };
  const bounds = splitTerms(node.filter).flatMap(boundsOf);
  const closed = bounds.filter((each) => !each.passesNull);
  // The index leaves out null build values, so a group needs a bound that always holds.
  const groups = closed
    .filter((each) => !each.isOptional)
    .map((each) => closed.filter((other) => identity.of(other.build) === identity.of(each.build)));
  const first =
    groups.find((group) => new Set(group.map(({ side }) => side)).size === 2) ?? groups[0];
  if (!first) return null;
  return {
    first,
    second: bounds.find((each) => !first.includes(each) && !each.isOptional) ?? null,
  };
}
