import type { ScalarFunction } from "../definition.js";
import { choose } from "../operators/choose.js";
import { takesAlike } from "../operators/coalesce.js";
import { presence } from "../operators/logic.js";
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
          const [keep, hasBest, hasNext] = [holds(best, next), presence(best), presence(next)];
          for (let i = 0; i < keep.length; i++) keep[i] = hasBest[i] & (keep[i] | (hasNext[i] ^ 1));
          return choose(keep, best, next);
        });
    },
  };
}

export const greatest = extreme("greatest", ">=");
export const least = extreme("least", "<=");
