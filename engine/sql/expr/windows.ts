import type { SortOrder } from "../../columns/sort.js";
import { PlanError, quote, suggest } from "../../errors.js";
import { constantOf } from "../../expr/compile.js";
import {
  type Frame,
  type FrameBound,
  literal,
  type SortKey,
  typeOf,
  type WindowNode,
} from "../../expr/node.js";
import { constantScope, type Context, type Scope } from "../context.js";
import { nameOf } from "../names.js";
import { bindExpr, bindNamed } from "../recursion.js";
import type { Bound, Ident, OrderKey, OrderOptions, Window, WindowSpec } from "../syntax/ast.js";
import { pointAt } from "../syntax/location.js";
import { open, refuseOthers, tagOf, unsupportedVariant, variant } from "../syntax/tree.js";

export function bindSortKey(key: OrderKey, scope: Scope): SortKey {
  refuseOthers(key, ["expr", "options"], "ORDER BY");
  return { expr: bindNamed(key.expr, scope), ...sortOrderOf(key.options, scope.context) };
}

export function sortOrderOf({ sort, nulls_first }: OrderOptions, context: Context): SortOrder {
  const direction = sort ? tagOf(sort) : "Asc";
  if (direction !== "Asc" && direction !== "Desc") throw unsupportedVariant(direction, "ORDER BY");
  const descending = direction === "Desc";
  const usual = { nulls_max: descending, nulls_min: !descending, nulls_first: true };
  const ordering = context.settings.nullOrdering as keyof typeof usual;
  return { descending, nullsFirst: nulls_first ?? usual[ordering] ?? false };
}

export function namedWindows(
  definitions: readonly [Ident, Window][],
  context: Context,
): Map<string, Window> {
  const windows = new Map<string, Window>();
  for (const [ident, window] of definitions) {
    const name = nameOf(ident, context);
    if (windows.has(name)) {
      throw pointAt(ident, new PlanError(`The window ${quote(name)} is defined twice.`));
    }
    windows.set(name, window);
  }
  return windows;
}

export function bindWindow(
  window: Window,
  scope: Scope,
): Pick<WindowNode, "partitionBy" | "orderBy" | "frame"> {
  const spec = specOf(window, scope, []);
  const upToPeers: Frame = {
    units: "range",
    start: { kind: "unbounded" },
    end: { kind: "current" },
  };
  const usual = spec.order_by.length > 0 ? upToPeers : null;
  return {
    partitionBy: spec.partition_by.map((key) => bindNamed(key, scope)),
    orderBy: spec.order_by.map((key) => bindSortKey(key, scope)),
    frame: spec.window_frame ? frameOf(spec.window_frame, scope.context) : usual,
  };
}

/** The window with all that it takes from the one that it names. */
function specOf(window: Window, scope: Scope, passed: readonly string[]): WindowSpec {
  const { tag, value } = open(window);
  const ident = tag === "NamedWindow" ? value : value.window_name;
  if (!ident) return value as WindowSpec;
  const name = nameOf(ident, scope.context);
  const definition = scope.windows?.get(name);
  if (!definition || passed.includes(name)) {
    const problem = definition
      ? `The window ${quote(name)} is defined in terms of itself.`
      : `No window named ${quote(name)}.${suggest(name, scope.windows?.keys() ?? [])}`;
    throw pointAt(ident, new PlanError(problem));
  }
  const base = specOf(definition, scope, [...passed, name]);
  if (tag === "NamedWindow") return base;
  const orders = [base, value].filter((spec) => spec.order_by.length > 0);
  if (value.partition_by.length > 0 || orders.length > 1 || base.window_frame) {
    throw new PlanError(
      `A window that builds on ${quote(name)} can only add what that lacks: an ordering, then a frame.`,
    );
  }
  return { ...value, partition_by: base.partition_by, order_by: orders[0]?.order_by ?? [] };
}

function frameOf(frame: NonNullable<WindowSpec["window_frame"]>, context: Context): Frame {
  refuseOthers(frame, ["units", "start_bound", "end_bound"], "a window frame");
  return {
    units: frame.units.toLowerCase() as Frame["units"],
    start: boundOf(frame.start_bound, "Preceding", context),
    end: frame.end_bound ? boundOf(frame.end_bound, "Following", context) : { kind: "current" },
  };
}

function boundOf(bound: Bound, openSide: string, context: Context): FrameBound {
  const { tag, value } = open(bound);
  if (tag === "CurrentRow") return { kind: "current" };
  if (!value) {
    if (tag === openSide) return { kind: "unbounded" };
    const edge = tag === "Following" ? "start" : "end";
    throw new PlanError(`A window frame cannot ${edge} at UNBOUNDED ${tag.toUpperCase()}.`);
  }
  // The parser takes any string here for an interval, but its meaning depends on the sort key.
  const interval = variant(value, "Interval");
  const written = interval && !interval.leading_field ? interval.value : value;
  const expr = bindExpr(written, constantScope(context, "a window frame"));
  const offset = constantOf(expr, context.session.settings);
  if (offset === undefined) throw new PlanError("A window frame's offset must be a constant.");
  const kind = tag === "Preceding" ? "preceding" : "following";
  return { kind, offset: literal(typeOf(expr), offset) };
}
