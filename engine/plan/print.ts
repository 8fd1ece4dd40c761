import { quote } from "../errors.js";
import { defaultName, sortKeyName } from "../expr/name.js";
import type { ExprNode } from "../expr/node.js";
import { type PlanColumn, qualifiedName } from "../expr/scope.js";
import { mapChildren } from "../expr/traverse.js";
import { typeName } from "../types/type-name.js";
import { joinConditions } from "./join.js";
import { inputsOf, type Plan } from "./plan.js";

const TITLES: Readonly<Record<Plan["kind"], string>> = {
  scan: "TableScan",
  project: "Projection",
  filter: "Filter",
  aggregate: "Aggregate",
  sort: "Sort",
  limit: "Limit",
  window: "Window",
  unnest: "Unnest",
  join: "Join",
  union: "Union",
  recursive: "RecursiveQuery",
  previous: "PreviousRound",
};

/** One line a node, each input indented under the node that reads it. */
export function printPlan(root: Plan): string {
  return printTree(root, (plan) => [
    `${TITLES[plan.kind]}: ${detailsOf(plan)}`.replace(/: $/, ""),
    inputsOf(plan),
  ]);
}

/** `describe` gives a node's line and its inputs. */
export function printTree<Node>(
  root: Node,
  describe: (node: Node) => [string, readonly Node[]],
): string {
  const lines: string[] = [];
  const visit = (node: Node, depth: number): void => {
    const [line, inputs] = describe(node);
    // Names and literals are users' text, and must not carry control codes to a terminal.
    lines.push("  ".repeat(depth) + line.replace(/\p{Cc}/gu, (char) => quote(char).slice(1, -1)));
    for (const input of inputs) visit(input, depth + 1);
  };
  visit(root, 0);
  return lines.join("\n");
}

export function detailsOf(plan: Plan): string {
  switch (plan.kind) {
    case "scan": {
      const { fields, description } = plan.source;
      const filters = plan.filters.map(
        ({ column, operator }) => `${fields[column].name} ${operator}`,
      );
      return [
        `${description} columns=[${plan.columns.map((column) => column.name).join(", ")}]`,
        ...(filters.length > 0 ? [`filters=[${filters.join(", ")}]`] : []),
        ...(plan.limit === null ? [] : [`limit=${plan.limit}`]),
      ].join(" ");
    }
    case "project":
      return plan.exprs.map((expr, k) => named(expr, plan.columns[k])).join(", ");
    case "filter":
      return printExpr(plan.predicate);
    case "aggregate": {
      const sets = plan.groupingSets ? ` sets=${JSON.stringify(plan.groupingSets)}` : "";
      return `keys=[${list(plan.keys)}]${sets} aggregates=[${list(plan.aggregates)}]`;
    }
    case "sort":
      return (
        plan.keys.map(sortKeyName).join(", ") + (plan.limit === null ? "" : ` limit=${plan.limit}`)
      );
    case "limit":
      return `offset=${plan.offset} count=${plan.count ?? "all"}`;
    case "window":
      return list(plan.windows);
    case "unnest":
      return plan.input.columns
        .filter(({ id }) => plan.lists.includes(id))
        .map(qualifiedName)
        .join(", ");
    case "join":
      return `${plan.how} on=[${list(joinConditions(plan))}]`;
    case "union":
      return "";
    case "recursive":
    case "previous":
      return plan.name;
  }
}

function list(exprs: readonly ExprNode[]): string {
  return exprs.map(printExpr).join(", ");
}

function named(expr: ExprNode, column: PlanColumn): string {
  const text = printExpr(expr);
  return [qualifiedName(column), column.name].includes(defaultName(expr))
    ? text
    : `${text} AS ${qualifiedName(column)}`;
}

/** Unlike a default name, this shows casts, and brackets around nested operators. */
function printExpr(node: ExprNode): string {
  if (node.kind === "cast") {
    return `${node.safe ? "TRY_CAST" : "CAST"}(${printExpr(node.expr)} AS ${typeName(node.type)})`;
  }
  const isOperator = (expr: ExprNode): boolean =>
    expr.kind === "call" && expr.fn.display !== undefined;
  const printed = mapChildren(node, (child) => {
    const text = printExpr(child);
    return { kind: "column", name: isOperator(node) && isOperator(child) ? `(${text})` : text };
  });
  return defaultName(printed);
}
