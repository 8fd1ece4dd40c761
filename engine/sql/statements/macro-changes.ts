import { PlanError, quote, suggest } from "../../errors.js";
import { castTo } from "../../expr/bind.js";
import type { DataType } from "../../types/data-type.js";
import { constantScope, type Context } from "../context.js";
import { dataTypeOf } from "../expr/types.js";
import { nameOf, partsOf } from "../names.js";
import { bindExpr } from "../recursion.js";
import { type Macro, type MacroParameter, sqlState } from "../state.js";
import type { Expr, Ident, ObjectName } from "../syntax/ast.js";
import type { Statements } from "../syntax/statement-ast.js";
import { make, refuseOthers, unsupported, variant } from "../syntax/tree.js";

/** DuckDB's form: `CREATE MACRO f(a, b := 1) AS a + b`, or `AS TABLE` and a query. */
export function createMacro(node: Statements["CreateMacro"], context: Context): void {
  refuseOthers(node, ["or_replace", "temporary", "name", "args", "definition"], "CREATE MACRO");
  const parameters = (node.args ?? []).map(({ name, default_expr }, k) =>
    parameter(name, k, null, default_expr, context),
  );
  const macro = { name: functionName(node.name), parameters, returns: null, body: node.definition };
  define(macro, node.or_replace, context);
}

/** DataFusion's form: `CREATE FUNCTION f(a DOUBLE) RETURNS DOUBLE RETURN a + 1`. */
export function createFunction(node: Statements["CreateFunction"], context: Context): void {
  const planned = ["or_replace", "temporary", "name", "args", "return_type", "function_body"];
  // The body itself tells whether it is volatile, whatever the statement says of its behaviour.
  refuseOthers(node, [...planned, "behavior", "language"], "CREATE FUNCTION");
  const body = node.function_body && variant(node.function_body, "Return");
  if (!body || !/^sql$/i.test(node.language?.value ?? "sql")) {
    throw unsupported(
      "A function whose body is not RETURN and a SQL expression",
      "For one in TypeScript, use ctx.registerUdf.",
    );
  }
  const returned = node.return_type && variant(node.return_type, "DataType");
  if (node.return_type && !returned) throw unsupported("RETURNS SETOF", "Use AS TABLE.");
  const parameters = (node.args ?? []).map((arg, k) => {
    refuseOthers(arg, ["name", "data_type", "default_expr"], "a parameter");
    return parameter(arg.name, k, dataTypeOf(arg.data_type, context), arg.default_expr, context);
  });
  const name = functionName(node.name);
  const returns = returned ? dataTypeOf(returned, context) : null;
  define({ name, parameters, returns, body: make("Expr", body) }, node.or_replace, context);
}

function parameter(
  name: Ident | null,
  position: number,
  type: DataType | null,
  node: Expr | null,
  context: Context,
): MacroParameter {
  const value = node && bindExpr(node, constantScope(context, "a default"));
  const fallback = value && type ? castTo(value, type) : value;
  return { name: name ? nameOf(name, context) : `$${position + 1}`, type, fallback };
}

function functionName(name: ObjectName): string {
  const parts = partsOf(name);
  if (parts.length > 1) throw unsupported("A function within a schema");
  return parts[0].value.toLowerCase();
}

function define(macro: Macro, replaces: boolean, { session }: Context): void {
  const { macros } = sqlState(session);
  const names = macro.parameters.map(({ name }) => name);
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  if (repeated) throw new PlanError(`Two parameters are named ${quote(repeated)}.`);
  if (macros.has(macro.name) && !replaces) {
    throw new PlanError(
      `${quote(macro.name)} exists already. Write CREATE OR REPLACE to replace it.`,
    );
  }
  macros.set(macro.name, macro);
}

export function dropFunction(node: Statements["DropFunction"], { session }: Context): void {
  refuseOthers(node, ["if_exists", "func_desc"], "DROP FUNCTION");
  const { macros } = sqlState(session);
  const names = node.func_desc.map((each) => {
    refuseOthers(each, ["name"], "DROP FUNCTION");
    return functionName(each.name);
  });
  const kinds = ["scalar", "aggregate", "window", "table"] as const;
  for (const name of names.filter((each) => !macros.has(each))) {
    if (kinds.some((kind) => session.functions.find(kind, name))) {
      throw unsupported(`Dropping ${name}, which SQL did not create,`);
    }
    if (node.if_exists) continue;
    throw new PlanError(`No function named ${quote(name)}.${suggest(name, macros.keys())}`);
  }
  for (const name of names) macros.delete(name);
}
