import { PlanError } from "../../errors.js";
import type { ExprNode } from "../../expr/node.js";
import type { Scope } from "../context.js";
import { bindNamed } from "../recursion.js";
import type { Expr, Expressions } from "../syntax/ast.js";
import { type Variant, variant } from "../syntax/tree.js";
import { apply } from "./build.js";
import { fieldName, integer, text } from "./literals.js";

const TRIMS = { Both: "btrim", Leading: "ltrim", Trailing: "rtrim" };

/** The functions that SQL spells with keywords between their arguments. */
export function bindKeywordCall(
  { tag, value }: Variant<Expressions>,
  scope: Scope,
): ExprNode | undefined {
  const bind = (...parts: (Expr | null)[]): ExprNode[] =>
    parts.flatMap((part) => (part ? [bindNamed(part, scope)] : []));
  switch (tag) {
    case "Extract":
      return apply(scope, "date_part", text(fieldName(value.field)), ...bind(value.expr));
    case "Ceil":
    case "Floor":
      if (variant(value.field, "DateTimeField") !== "NoDateTime") {
        throw new PlanError(
          `${tag.toLowerCase()} takes one number. For a scale use round, and for a unit date_trunc.`,
        );
      }
      return apply(scope, tag.toLowerCase(), ...bind(value.expr));
    case "Position":
      return apply(scope, "strpos", ...bind(value.in, value.expr));
    case "Substring": {
      const { expr, substring_from: from, substring_for: count } = value;
      if (!from && !count) throw new PlanError("substring needs a start, a length or both.");
      const start = from ? bind(from) : [integer(1)];
      return apply(scope, "substr", ...bind(expr), ...start, ...bind(count));
    }
    case "Trim": {
      const args = bind(value.expr, value.trim_what, ...(value.trim_characters ?? []));
      return apply(scope, TRIMS[value.trim_where ?? "Both"], ...args);
    }
    case "Overlay": {
      const { expr, overlay_what, overlay_from, overlay_for } = value;
      return apply(scope, "overlay", ...bind(expr, overlay_what, overlay_from, overlay_for));
    }
    default:
      return undefined;
  }
}
