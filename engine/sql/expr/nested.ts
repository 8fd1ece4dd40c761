import { PlanError } from "../../errors.js";
import { defaultName } from "../../expr/name.js";
import { aliased, type ExprNode, typeOf } from "../../expr/node.js";
import { fieldsOf } from "../../types/data-type.js";
import type { Scope } from "../context.js";
import { findNamed, nameOf, resolveName, withoutParameterMark } from "../names.js";
import { bindNamed } from "../recursion.js";
import type { Access, Expr, Expressions, Ident } from "../syntax/ast.js";
import { origins } from "../syntax/location.js";
import { open, refuseOthers, unsupported, type Variant, variant } from "../syntax/tree.js";
import { apply } from "./build.js";
import { integer, text } from "./literals.js";

// Lists, structs and maps: making them, and reading their parts.

export function bindName(parts: readonly Ident[], scope: Scope): ExprNode {
  const { expr, fields } = resolveName(withoutParameterMark(parts, scope.context), scope);
  // Positions in a macro's body are not those of the statement.
  if (!scope.context.expanding) origins.set(expr, parts);
  return fields.reduce((struct, name) => field(struct, name, scope), expr);
}

function field(struct: ExprNode, name: Ident, scope: Scope): ExprNode {
  const found = findNamed(fieldsOf(typeOf(struct)), name, scope.context);
  const key = found.length === 1 ? found[0].name : nameOf(name, scope.context);
  return apply(scope, "get_field", struct, text(key));
}

export function bindAccess(node: Expressions["CompoundFieldAccess"], scope: Scope): ExprNode {
  const steps = [...node.access_chain];
  const first = variant(node.root, "Identifier");
  // In `t.a[1]` the parser cannot tell the table from a struct.
  const parts = first ? [first] : [...(variant(node.root, "CompoundIdentifier") ?? [])];
  for (let name; parts.length > 0 && steps.length > 0 && (name = dotted(steps[0])); steps.shift()) {
    parts.push(name);
  }
  const root = parts.length > 0 ? bindName(parts, scope) : bindNamed(node.root, scope);
  return steps.reduce((container, step) => stepInto(container, step, scope), root);
}

function dotted(step: Access): Ident | undefined {
  const after = variant(step, "Dot");
  return after && variant(after, "Identifier");
}

function stepInto(container: ExprNode, step: Access, scope: Scope): ExprNode {
  const name = dotted(step);
  if (name) return field(container, name, scope);
  const bind = (node: Expr): ExprNode => bindNamed(node, scope);
  const access = open(step);
  if (access.tag === "Dot") {
    if (!variant(access.value, "Value")) throw unsupported("A call after a dot");
    return apply(scope, "get_field", container, bind(access.value));
  }
  const { tag, value } = open(access.value);
  if (tag === "Index") {
    const key = bind(value.index);
    const { kind } = typeOf(container);
    const isItem = kind === "list" || (kind === "null" && typeOf(key).kind !== "utf8");
    return apply(scope, isItem ? "array_element" : "get_field", container, key);
  }
  const from = value.lower_bound ? bind(value.lower_bound) : integer(1);
  const to = value.upper_bound ? bind(value.upper_bound) : integer(-1);
  const stride = value.stride ? bind(value.stride) : integer(1);
  const bounds = [from, to, stride].map(defaultName).join(":");
  const slice = apply(scope, "array_slice", container, from, to, stride);
  return aliased(slice, `${defaultName(container)}[${bounds}]`);
}

export function bindConstructor(
  { tag, value }: Variant<Expressions>,
  scope: Scope,
): ExprNode | undefined {
  const bind = (node: Expr): ExprNode => bindNamed(node, scope);
  const list = (items: readonly Expr[]): ExprNode => apply(scope, "make_array", ...items.map(bind));
  switch (tag) {
    case "Array":
      return list(value.elem);
    case "Tuple":
      return struct(value, scope);
    case "Struct":
      refuseOthers(value, ["values"], "STRUCT");
      return struct(value.values, scope);
    case "Dictionary":
      return apply(
        scope,
        "named_struct",
        ...value.flatMap((entry) => [text(entry.key.value), bind(entry.value)]),
      );
    case "Map":
      return apply(
        scope,
        "map",
        list(value.entries.map((entry) => entry.key)),
        list(value.entries.map((entry) => entry.value)),
      );
    case "Named":
      throw new PlanError("AS can only name a value in a select list or in struct(…).");
    case "Lambda":
      throw new PlanError("A lambda can only be an argument of a function like array_transform.");
    default:
      return undefined;
  }
}

function struct(items: readonly Expr[], scope: Scope): ExprNode {
  const named = items.map((item) => variant(item, "Named"));
  const values = items.map((item, k) => bindNamed(named[k]?.expr ?? item, scope));
  if (named.every((item) => !item)) return apply(scope, "struct", ...values);
  const args = values.flatMap((value, k) => [text(named[k]?.name.value ?? `c${k}`), value]);
  return apply(scope, "named_struct", ...args);
}
