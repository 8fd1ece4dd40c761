import { reader } from "../columns/values.js";
import { constantOf } from "../expr/compile.js";
import { type AggregateNode, typeOf } from "../expr/node.js";
import type { Value } from "../types/value.js";

/** What an aggregate gives for no rows: 0 for a count, and null for most. */
export function valueOfNoRows(node: AggregateNode): Value {
  const args = node.args.map((arg) => ({
    type: typeOf(arg),
    constant: constantOf(arg, { timeZone: null }),
  }));
  const accumulator = node.fn.accumulator({ args, returns: typeOf(node), orderBy: node.orderBy });
  return reader(accumulator.finish(1))(0);
}
