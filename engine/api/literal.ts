import { reader } from "../columns/values.js";
import { resolveType, type TypeLike } from "../convert/arrow-type.js";
import { columnFromJs } from "../convert/from-js.js";
import { PlanError } from "../errors.js";
import { literal, type LiteralNode } from "../expr/node.js";

/** A JavaScript value that can be a literal. */
export type Literal =
  | null
  | boolean
  | number
  | bigint
  | string
  | Date
  | Uint8Array
  | readonly Literal[]
  | ReadonlyMap<Literal, Literal>
  | { readonly [field: string]: Literal };

export function literalOf(value: unknown, type?: TypeLike): LiteralNode {
  if (value === undefined) {
    throw new PlanError(
      "An expression or a value is missing: got undefined. For SQL's NULL, pass null.",
    );
  }
  const column = columnFromJs(
    "The literal",
    [value],
    type === undefined ? undefined : resolveType(type),
  );
  return literal(column.type, reader(column)(0));
}
