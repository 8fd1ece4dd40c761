import { PlanError, quote } from "../../errors.js";
import type { Plan } from "../../plan/plan.js";
import { requalify } from "../../plan/project.js";
import type { Context } from "../context.js";
import { nameOf } from "../names.js";
import type { Alias, Ident } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { refuseOthers } from "../syntax/tree.js";

export function aliasedAs(plan: Plan, alias: Alias | null, context: Context): Plan {
  if (!alias) return plan;
  return at(alias, () => {
    refuseOthers(alias, ["name", "columns"], "an alias");
    return renamed(plan, nameOf(alias.name, context), alias.columns, context);
  });
}

/** The plan as a table of that name. Columns that share a name become `a`, `a:1`, `a:2`. */
export function renamed(
  plan: Plan,
  table: string | null,
  columns: readonly { readonly name: Ident }[],
  context: Context,
): Plan {
  const shown = quote(table ?? "");
  if (columns.length > 0 && columns.length !== plan.columns.length) {
    throw new PlanError(
      `${shown} has ${plan.columns.length} columns, but ${columns.length} names are given for them.`,
    );
  }
  for (const column of columns) refuseOthers(column, ["name"], "a list of column names");
  const wanted = plan.columns.map(({ name }, k) =>
    columns[k] ? nameOf(columns[k].name, context) : name,
  );
  const [reserved, taken] = [new Set(wanted), new Set<string>()];
  const names = wanted.map((name) => {
    if (columns.length > 0 && taken.has(name)) {
      throw new PlanError(`Two columns of ${shown} are named ${quote(name)}.`);
    }
    let unique = name;
    for (let copy = 1; taken.has(unique) || (unique !== name && reserved.has(unique)); copy++) {
      unique = `${name}:${copy}`;
    }
    taken.add(unique);
    return unique;
  });
  return requalify(plan, table, names);
}
