import { PlanError, quote, suggest } from "../../errors.js";
import { constantOf } from "../../expr/compile.js";
import { typeOf } from "../../expr/node.js";
import { scan } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { requalify } from "../../plan/project.js";
import { formatOfPath, openSource } from "../../sources/open.js";
import { withoutSecrets } from "../../storage/locate.js";
import { constantScope, type Context } from "../context.js";
import { positional } from "../expr/arguments.js";
import { expandTableMacro } from "../macros.js";
import { findNamed, tableNameOf, written } from "../names.js";
import { bindExpr } from "../recursion.js";
import { informationTable } from "../statements/information-schema.js";
import { refsIn } from "../subquery/placeholder.js";
import type { Argument, Ident } from "../syntax/ast.js";
import { pathHint } from "../syntax/hints.js";
import { tableParameterName } from "../syntax/script.js";
import { unsupported } from "../syntax/tree.js";
import { renamed } from "./aliases.js";

/** What a name in FROM means: a parameter, a query of WITH, a table or view, or a file. */
export function readTable(parts: readonly Ident[], context: Context): Plan {
  const local = parts.length === 1 ? readLocal(parts[0], context) : undefined;
  if (local) return local;
  const path = written(parts);
  const isBarePath = parts.length > 1 && formatOfPath(path) !== undefined;
  const noTable = (help: string): PlanError =>
    new PlanError(`No table named ${quote(path)}.${help}`);
  if (isBarePath && parts.length > 3) throw noTable(pathHint(path));
  const name = tableNameOf(parts, context);
  const { catalogs } = context.session;
  const listed = catalogs.lookUpTable(name) ? catalogs.read(name) : informationTable(name, context);
  if (!listed) {
    if (isPath(parts)) {
      const [{ value }] = parts;
      return scan(openSource(context.session.stores, undefined, value), withoutSecrets(value));
    }
    const help = isBarePath ? pathHint(path) : suggest(path, context.named.keys());
    if (help) throw noTable(help);
  }
  const plan = listed ?? catalogs.read(name);
  const home = [name[0].text, name[1].text];
  for (const { id } of plan.columns) context.homes.set(id, home);
  return plan;
}

function readLocal(ident: Ident, context: Context): Plan | undefined {
  const name = tableParameterName(ident);
  if (name !== undefined) {
    const parameter = context.parameters.get(name);
    if (parameter && "table" in parameter) return requalify(parameter.table, name);
  }
  const queries = [...context.named].map(([name, read]) => ({ name, read }));
  return findNamed(queries, ident, context)[0]?.read();
}

function isPath([{ value, quote_style }, ...rest]: readonly Ident[]): boolean {
  return (
    rest.length === 0 && (quote_style === "'" || (quote_style !== null && /[./\\]/.test(value)))
  );
}

export function callTableFunction(
  parts: readonly Ident[],
  args: readonly Argument[],
  context: Context,
): Plan {
  const name = written(parts).toLowerCase();
  const expanded = expandTableMacro(name, args, context);
  if (expanded) return renamed(expanded, name, [], context);
  const { functions, settings } = context.session;
  const fn = functions.find("table", name);
  if (!fn) {
    const help = suggest(name, functions.names("table"));
    throw new PlanError(`No table function named ${quote(name)}.${help}`);
  }
  const values = args.map((arg) => {
    const expr = bindExpr(positional(arg), constantScope(context, `the arguments of ${name}`));
    if (refsIn([expr]).length > 0) {
      throw unsupported(
        "A table function of a column",
        "Use UNNEST on a function that gives a list.",
      );
    }
    return { type: typeOf(expr), constant: constantOf(expr, settings) };
  });
  return scan(fn.open(values, settings), `${name}()`);
}
