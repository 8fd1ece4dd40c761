import type { BuiltinAggregate } from "../functions/aggregate/traits.js";
import { literalName } from "./literal-name.js";
import type { AggregateNode, ExprNode, Frame, FrameBound, SortKey, WindowNode } from "./node.js";

type Namer = (node: ExprNode) => string;

/** The default name of an aggregate or a window call, from the names that `nameOf` gives its parts. */
export function callName(node: AggregateNode | WindowNode, nameOf: Namer): string {
  const keys = node.orderBy.map((key) => keyName(key, nameOf));
  const args = node.args.map(nameOf);
  if (node.kind === "window") {
    return (
      head(node, args, ", ", nameOf) +
      listClause("PARTITION BY", node.partitionBy.map(nameOf)) +
      listClause("ORDER BY", keys) +
      (node.frame ? ` ${frameName(node.frame)}` : "")
    );
  }
  const fn: BuiltinAggregate = node.fn;
  return fn.orderedSet && keys.length > 0
    ? head(node, args.slice(1), ",", nameOf) + listClause("WITHIN GROUP", keys)
    : head(node, args, ",", nameOf) + listClause("ORDER BY", keys);
}

export function keyName({ expr, descending, nullsFirst }: SortKey, nameOf: Namer): string {
  return `${nameOf(expr)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

function head(
  { fn, distinct, nullTreatment, filter }: AggregateNode | WindowNode,
  args: readonly string[],
  comma: string,
  nameOf: Namer,
): string {
  // DataFusion puts a space between the arguments of a window call only if it is an aggregate's.
  const call = fn.display?.(args) ?? `${fn.name}(${args.join(fn.kind === "window" ? "," : comma)})`;
  return (
    (distinct ? call.replace("(", "(DISTINCT ") : call) +
    (nullTreatment ? ` ${nullTreatment.toUpperCase()} NULLS` : "") +
    (filter ? ` FILTER (WHERE ${nameOf(filter)})` : "")
  );
}

function listClause(keyword: string, items: readonly string[]): string {
  return items.length > 0 ? ` ${keyword} [${items.join(", ")}]` : "";
}

function frameName({ units, start, end }: Frame): string {
  return `${units.toUpperCase()} BETWEEN ${boundName(start, "PRECEDING")} AND ${boundName(end, "FOLLOWING")}`;
}

function boundName(bound: FrameBound, side: string): string {
  if ("offset" in bound) {
    const amount = literalName(bound.offset).replace(/^\w+\((.*)\)$/, "$1");
    return `${amount} ${bound.kind.toUpperCase()}`;
  }
  return bound.kind === "current" ? "CURRENT ROW" : `UNBOUNDED ${side}`;
}
