import { PlanError, quote } from "../../errors.js";
import { newColumn } from "../../expr/scope.js";
import type { Plan } from "../../plan/plan.js";
import { requalify } from "../../plan/project.js";
import { conform } from "../../plan/set-operations.js";
import type { Context } from "../context.js";
import { nameOf } from "../names.js";
import { planBody, planQuery } from "../recursion.js";
import type { Cte, Query, SetOperation } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import { refuseOthers, variant } from "../syntax/tree.js";
import { aliasedAs } from "./aliases.js";

/** The context with the queries of a WITH clause. Each can read those before it. */
export function withNamedQueries(clause: NonNullable<Query["with"]>, around: Context): Context {
  refuseOthers(clause, ["recursive", "cte_tables"], "WITH");
  return clause.cte_tables.reduce(
    (context, cte) =>
      at(cte, () => {
        refuseOthers(cte, ["alias", "query", "materialized"], "WITH");
        const name = nameOf(cte.alias.name, context);
        if (context.named.has(name)) {
          throw new PlanError(`WITH names two queries ${quote(name)}. Rename one of them.`);
        }
        const recursion = clause.recursive ? planRecursive(name, cte, context) : undefined;
        const plan = recursion ?? aliasedAs(planQuery(cte.query, context), cte.alias, context);
        return naming(context, name, () => ({ ...requalify(plan, name), namedQuery: plan }));
      }),
    around,
  );
}

function naming(context: Context, name: string, read: () => Plan): Context {
  return { ...context, named: new Map(context.named).set(name, read) };
}

/** The plan, if the query is a union whose last part reads the query itself. */
function planRecursive(name: string, { alias, query }: Cte, around: Context): Plan | undefined {
  if (!around.settings.recursiveQueries) {
    throw new PlanError("Recursive queries are off: datafusion.execution.enable_recursive_ctes.");
  }
  const parts = unionOf(query);
  if (!parts) return undefined;
  const context = query.with ? withNamedQueries(query.with, around) : around;
  const anchor = aliasedAs(planBody(parts.left, context), alias, context);
  const columns = (): Plan["columns"] => anchor.columns.map((c) => newColumn(c.name, c.type, name));
  let reads = 0;
  const previous = (): Plan => {
    if (++reads === 1) return Object.freeze({ kind: "previous", name, columns: columns() });
    throw new PlanError(`The recursive part of ${quote(name)} can read ${quote(name)} only once.`);
  };
  const step = planBody(parts.right, { ...naming(context, name, previous), ignoresNames: true });
  if (reads === 0) return undefined;

  refuseOthers(query, ["with", "body"], "a recursive query");
  if (parts.set_quantifier.endsWith("ByName") || step.columns.length !== anchor.columns.length) {
    throw new PlanError(
      `The parts of ${quote(name)} are matched by position and need the same number of columns. They have ${anchor.columns.length} and ${step.columns.length}.`,
    );
  }
  return Object.freeze({
    kind: "recursive",
    name,
    anchor,
    step: conform(step, anchor.columns),
    distinct: parts.set_quantifier !== "All",
    columns: columns(),
  });
}

function unionOf({ body }: Query): SetOperation | undefined {
  const operation = variant(body, "SetOperation");
  return operation?.op === "Union" ? operation : undefined;
}
