import { checkCount } from "../arguments.js";
import { numberColumn } from "../columns/column.js";
import { mix } from "../columns/slots.js";
import { describeValue, PlanError } from "../errors.js";
import { boundCall } from "../expr/bind.js";
import { aliased, type ExprNode, literal, type SortKey } from "../expr/node.js";
import { refTo } from "../expr/scope.js";
import type { ScalarFunction } from "../functions/definition.js";
import { less } from "../functions/operators/index.js";
import { filter, limit, sort } from "./basic.js";
import type { Plan } from "./plan.js";
import { pick, project } from "./project.js";
import { FLOAT64 } from "../types/data-type.js";

// Verbs that choose rows by their position. All stream, and hold only the rows that they keep.

/** The options of `sample`, which needs either `n` or `fraction`. */
export interface SampleOptions {
  /** Exactly this many rows, or all if there are fewer. */
  readonly n?: number;
  /** Each row with this probability, from 0 to 1. */
  readonly fraction?: number;
  /** The same seed gives the same rows. Without one, each call of `sample` draws anew. */
  readonly seed?: number;
}

export function tail(input: Plan, count: number): Plan {
  return keepLowest(
    input,
    count,
    byPosition("from_end", (position) => -position),
  );
}

export function sample(input: Plan, { n, fraction, seed }: SampleOptions): Plan {
  if ((n === undefined) === (fraction === undefined)) {
    throw new PlanError("sample takes either n, a number of rows, or fraction, a share of them.");
  }
  const key = seed === undefined ? Math.floor(Math.random() * 2 ** 53) : checkCount("seed", seed);
  const draw = byPosition("sample_draw", (position) => uniform(key, position));
  if (n !== undefined) return keepLowest(input, checkCount("n", n), draw);
  if (typeof fraction !== "number" || !(fraction >= 0 && fraction <= 1)) {
    throw new PlanError(
      `fraction must be a number from 0 to 1, but got ${describeValue(fraction)}.`,
    );
  }
  return filter(input, boundCall(less, [draw, literal(FLOAT64, fraction)]));
}

/** A number from 0 up to 1 that depends on nothing else, so the batch size cannot change it. */
function uniform(seed: number, position: number): number {
  const stream = mix(mix(seed ^ 0x9e3779b9) + seed / 2 ** 32 + mix(position / 2 ** 32));
  return (mix(mix(position ^ stream) + stream) >>> 0) / 2 ** 32;
}

function byPosition(name: string, compute: (position: number) => number): ExprNode {
  const fn: ScalarFunction = {
    kind: "scalar",
    name,
    volatile: true,
    signature: () => ({ args: [], returns: FLOAT64 }),
    kernel() {
      let position = 0;
      return (_, length) =>
        numberColumn(
          FLOAT64,
          new Float64Array(length).map(() => compute(position++)),
        );
    },
  };
  return boundCall(fn, []);
}

/** The rows with the lowest scores, in their first order. */
function keepLowest(input: Plan, count: number, score: ExprNode): Plan {
  const position = byPosition("position", (row) => row);
  const extra = [aliased(score, "\0score"), aliased(position, "\0position")];
  const scored = project(input, [...input.columns.map(refTo), ...extra]);
  const [byScore, inOrder] = scored.columns
    .slice(-2)
    .map((column): SortKey => ({ expr: refTo(column), descending: false, nullsFirst: false }));
  return pick(sort(limit(sort(scored, [byScore]), count), [inOrder]), input.columns);
}
