import type { ExprNode } from "../expr/node.js";
import { isPadded, isTest, SIDES } from "../optimizer/join-sides.js";
import { isRandom } from "../optimizer/observed.js";
import { idsOf } from "../plan/plan.js";
import type { PhysicalPlan, RuntimeFilter } from "./physical-plan.js";

/**
 * The probe side of a join that drops rows without a match, with the scans that its keys come from
 * told of the build side. It is the same object if there are none.
 */
export function withRuntimeFilter(
  probe: PhysicalPlan,
  filter: RuntimeFilter,
  keys: readonly ExprNode[],
): PhysicalPlan {
  /** `saves` is whether costly work lies between here and the join. */
  const push = (plan: PhysicalPlan, ids: readonly number[], saves: boolean): PhysicalPlan => {
    const positions = ids.map((id) => plan.columns.findIndex((column) => column.id === id));
    if (positions.every((position) => position < 0) || isRandom(plan.node)) return plan;
    const below = (exprs: readonly ExprNode[]): number[] =>
      positions.map((position) => idOf(exprs[position]));
    const into = (each: (input: PhysicalPlan, k: number) => PhysicalPlan): PhysicalPlan => {
      const inputs = plan.inputs.map(each);
      return inputs.every((input, k) => input === plan.inputs[k]) ? plan : { ...plan, inputs };
    };
    switch (plan.kind) {
      case "scan": {
        if (plan.node.limit !== null) return plan;
        const use = {
          filter,
          positions,
          dropsRows: saves && positions.every((position) => position >= 0),
        };
        return { ...plan, runtimeFilters: [...plan.runtimeFilters, use] };
      }
      case "filter":
        return into((input) => push(input, ids, saves));
      case "project":
        return into((input) => push(input, below(plan.node.exprs), saves));
      case "union":
        return into((input) =>
          push(
            input,
            positions.map((position) => input.columns[position]?.id ?? NaN),
            saves,
          ),
        );
      case "aggregate":
        // Whole groups go. That would move the ends of the runs that floats are added up in.
        if (plan.node.groupingSets || (plan.addsByPiece && !plan.states.areExact)) return plan;
        return into((input) => push(input, below(plan.node.keys), true));
      case "join": {
        const { node } = plan;
        return into((input, k) => {
          const side = SIDES[k];
          // A row that is dropped from a side must not bring out another in its place.
          if (isPadded(node, side) || (side === "right" && isTest(node) && node.how !== "semi"))
            return input;
          const other = SIDES[1 - k];
          const own = new Set(idsOf(node[side]));
          const equal = (id: number): number =>
            node.how === "inner" || node.how === "semi"
              ? idOf(node.keys.find((key) => idOf(key[other]) === id)?.[side])
              : NaN;
          return push(
            input,
            ids.map((id) => (own.has(id) && !(side === "right" && isTest(node)) ? id : equal(id))),
            true,
          );
        });
      }
      default:
        return plan;
    }
  };
  return push(probe, keys.map(idOf), false);
}

function idOf(expr: ExprNode | undefined): number {
  return expr?.kind === "ref" ? expr.id : NaN;
}
