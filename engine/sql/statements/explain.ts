import { fromValues } from "../../columns/values.js";
import { scan } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { printPlan } from "../../plan/print.js";
import { explainPlan } from "../../session/explain.js";
import { Query } from "../../session/query.js";
import { UTF8 } from "../../types/data-type.js";
import type { Context } from "../context.js";
import type { Explain } from "../syntax/statement-ast.js";
import { open, refuseOthers, unsupported } from "../syntax/tree.js";
import { fieldsNamed } from "./information-schema.js";

/** The plans as a table, a row a line. Like any query, EXPLAIN ANALYZE runs each time that it is read. */
export function explain(node: Explain, plan: Plan, { session }: Context): Plan {
  refuseOthers(node, ["describe_alias", "analyze", "verbose", "statement", "format"], "EXPLAIN");
  const format = node.format ? open(node.format).value : "INDENT";
  if (format !== "INDENT" && format !== "TEXT") throw unsupported(`EXPLAIN FORMAT ${format}`);
  return scan({
    description: "explain",
    fields: fieldsNamed("plan_type plan"),
    async *scan({ projection, signal }) {
      const parts = await explainPlan(new Query(session, plan, signal), node.analyze);
      if (node.verbose) parts.unshift({ title: "initial_logical_plan", text: printPlan(plan) });
      const rows = parts.flatMap(({ title, text }) =>
        text.split("\n").map((line) => [title, line]),
      );
      const columns = projection.map((k) =>
        fromValues(
          UTF8,
          rows.map((row) => row[k]),
        ),
      );
      yield { length: rows.length, columns };
    },
  });
}
