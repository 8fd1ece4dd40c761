import { PlanError, quote } from "../../errors.js";
import { constantOf } from "../../expr/compile.js";
import { type ExprNode, typeOf } from "../../expr/node.js";
import type { PlanColumn } from "../../expr/scope.js";
import { constantScope, type Scope } from "../context.js";
import { positional } from "../expr/arguments.js";
import { apply } from "../expr/build.js";
import { text } from "../expr/literals.js";
import { columnNamed, partsOf, written } from "../names.js";
import { bindExpr } from "../recursion.js";
import { sqlState } from "../state.js";
import type { Call, Wildcard } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { refuseOthers, tagOf, variant } from "../syntax/tree.js";

// DuckDB's COLUMNS(…), which repeats an item of the select list for each column that it chooses.

/** Whether the call is COLUMNS, and not a user's function of that name. */
export function isColumnSet(call: Call, { context: { session } }: Scope): boolean {
  return (
    written(partsOf(call.name)).toLowerCase() === "columns" &&
    !sqlState(session).macros.has("columns") &&
    !session.functions.find("scalar", "columns")
  );
}

/** The columns to repeat the item for, if it has COLUMNS. `kept` applies a wildcard's EXCLUDE. */
export function columnSetOf(
  item: object,
  scope: Scope,
  kept: (options: Wildcard) => readonly PlanColumn[],
): readonly PlanColumn[] | undefined {
  const [first, ...others] = callsIn(item)
    .filter((call) => isColumnSet(call, scope))
    .map((call) => at(call, () => chosenBy(call, scope, kept)));
  if (others.every((set) => set.length === first.length && set.every((c, k) => c === first[k]))) {
    return first;
  }
  throw new PlanError("Each COLUMNS in one expression must choose the same columns.");
}

/** Those in a subquery belong to its own select list. */
function callsIn(root: object): Call[] {
  const calls: Call[] = [];
  for (const pending: unknown[] = [root]; pending.length > 0;) {
    const node = pending.pop();
    if (typeof node !== "object" || node === null || "limit_clause" in node) continue;
    if ("Function" in node) calls.push(node.Function as Call);
    for (const child of Object.values(node)) pending.push(child);
  }
  return calls;
}

function chosenBy(
  call: Call,
  scope: Scope,
  kept: (options: Wildcard) => readonly PlanColumn[],
): readonly PlanColumn[] {
  refuseOthers(call, ["name", "args"], "COLUMNS");
  const list = variant(call.args, "List");
  if (list?.args.length !== 1) throw misused();
  refuseOthers(list, ["args"], "COLUMNS");
  const { visible } = scope.columns;
  const only = variant(list.args[0], "Unnamed");
  if (only && tagOf(only) === "Wildcard") return visible;
  const options = only && variant(only, "WildcardWithOptions");
  if (options) {
    refuseOthers(options, ["opt_exclude", "opt_except"], "COLUMNS");
    return kept(options);
  }
  const given = bindExpr(positional(list.args[0]), constantScope(scope.context, "COLUMNS"));
  const value = constantOf(given, scope.context.session.settings);
  if (typeOf(given).kind === "utf8" && typeof value === "string") {
    return matching(visible, value, scope, (name) => apply(scope, "regexp_like", name, given));
  }
  if (!Array.isArray(value) || value.length === 0) throw misused();
  const named = value.map((name) => {
    if (typeof name !== "string") throw misused();
    return columnNamed(visible, { value: name, quote_style: null }, scope.context);
  });
  return visible.filter((column) => named.includes(column));
}

/** The columns whose names pass `test`. There must be one. */
export function matching(
  columns: readonly PlanColumn[],
  pattern: string,
  { context }: Scope,
  test: (name: ExprNode) => ExprNode,
): PlanColumn[] {
  const passes = (name: string): unknown => constantOf(test(text(name)), context.session.settings);
  if (passes("") === undefined) throw new PlanError(`${quote(pattern)} is not a valid pattern.`);
  const found = columns.filter(({ name }) => passes(name));
  if (found.length > 0) return found;
  throw new PlanError(`No column's name matches ${quote(pattern)}.`);
}

function misused(): PlanError {
  return new PlanError("COLUMNS takes *, a regular expression in quotes, or a list of names.");
}
