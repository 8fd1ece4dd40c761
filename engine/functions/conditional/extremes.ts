import type { ScalarFunction } from "../definition.js";
import { choose } from "../operators/choose.js";
import { takesAlike } from "../operators/coalesce.js";
import { both, either, flipped, presence } from "../operators/masks.js";
import { relationTest } from "../operators/relation.js";
import { ANY } from "../signature.js";

/** Keeps, in each row, the argument that stands in `relation` to all others. Nulls are skipped. */
function extreme(name: string, relation: ">=" | "<="): ScalarFunction {
  return {
    kind: "scalar",
    name,
    signature: takesAlike({ required: [ANY], rest: ANY }),
    kernel({ returns }) {
      const operand = { type: returns, constant: undefined };
      const holds = relationTest(relation, operand, operand);
      return (args) =>
        args.reduce((best, next) => {
          const wins = either(holds(best, next), flipped(presence(next)));
          return choose(both(presence(best), wins), best, next);
        });
    },
  };
}

export const greatest = extreme("greatest", ">=");
export const least = extreme("least", "<=");
