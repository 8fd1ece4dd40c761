import { callName, keyName } from "./call-name.js";
import { literalName } from "./literal-name.js";
import type { CaseNode, ExprNode, SortKey } from "./node.js";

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
    case "window":
      return callName(node, defaultName);
  }
}

export function sortKeyName(key: SortKey): string {
  return keyName(key, defaultName);
}

function caseName({ operand, whens, thens, otherwise }: CaseNode): string {
  const branches = whens.map(
    (when, i) => `WHEN ${defaultName(when)} THEN ${defaultName(thens[i])} `,
  );
  const head = operand ? `${defaultName(operand)} ` : "";
  const tail = otherwise ? `ELSE ${defaultName(otherwise)} ` : "";
  return `CASE ${head}${branches.join("")}${tail}END`;
}
