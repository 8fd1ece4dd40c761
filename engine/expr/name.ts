import { literalName } from "./literal-name.js";
import type {
  AggregateNode,
  CaseNode,
  ExprNode,
  Frame,
  FrameBound,
  SortKey,
  WindowNode,
} from "./node.js";

/** The name that DataFusion gives a result without an alias. It shows neither casts nor brackets. */
export function defaultName(node: ExprNode): string {
  switch (node.kind) {
    case "column":
    case "variable":
    case "alias":
      return node.name;
    case "ref":
      return node.label;
    case "literal":
      return literalName(node);
    case "cast":
      return defaultName(node.expr);
    case "call": {
      const args = node.args.map(defaultName);
      return node.fn.display?.(args) ?? `${node.fn.name}(${args.join(",")})`;
    }
    case "case":
      return caseName(node);
    case "lambda":
      return `(${node.params.join(", ")}) -> ${defaultName(node.body)}`;
    case "aggregate":
      return callName(node) + listClause("ORDER BY", node.orderBy.map(sortKeyName));
    case "window":
      return (
        callName(node) +
        listClause("PARTITION BY", node.partitionBy.map(defaultName)) +
        listClause("ORDER BY", node.orderBy.map(sortKeyName)) +
        (node.frame ? ` ${frameName(node.frame)}` : "")
      );
  }
}

export function sortKeyName({ expr, descending, nullsFirst }: SortKey): string {
  return `${defaultName(expr)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
}

function caseName({ operand, whens, thens, otherwise }: CaseNode): string {
  const branches = whens.map(
    (when, i) => `WHEN ${defaultName(when)} THEN ${defaultName(thens[i])} `,
  );
  const head = operand ? `${defaultName(operand)} ` : "";
  const tail = otherwise ? `ELSE ${defaultName(otherwise)} ` : "";
  return `CASE ${head}${branches.join("")}${tail}END`;
}

function callName({
  fn,
  args,
  distinct,
  nullTreatment,
  filter,
}: AggregateNode | WindowNode): string {
  const names = args.map(defaultName);
  const head = fn.display?.(names) ?? `${fn.name}(${names.join(",")})`;
  return (
    (distinct ? head.replace("(", "(DISTINCT ") : head) +
    (nullTreatment ? ` ${nullTreatment.toUpperCase()} NULLS` : "") +
    (filter ? ` FILTER (WHERE ${defaultName(filter)})` : "")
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
