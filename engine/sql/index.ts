import { PlanError } from "../errors.js";
import { aliased, type ExprNode } from "../expr/node.js";
import { unbind } from "../expr/unbind.js";
import type { Plan } from "../plan/plan.js";
import { checkDistinctNames } from "../plan/project.js";
import type { Session } from "../session/session.js";
import { type Context, type Relation, relationOf, type Scope } from "./context.js";
import { translateExpr } from "./expr/expression.js";
import type { Parameters } from "./parameters.js";
import { translateBody, translateQuery } from "./query/query.js";
import { bindSelectList } from "./query/select-list.js";
import { EVERY_FEATURE, where } from "./query/select.js";
import { buildSelect } from "./query/stages.js";
import type { Planner } from "./recursion.js";
import { sqlState } from "./state.js";
import { type Planned, planStatement } from "./statements/dispatch.js";
import { nothing } from "./statements/run.js";
import type { SelectItem } from "./syntax/ast.js";
import { at } from "./syntax/location.js";
import { parseFragment, statementsOf, type StatementText } from "./syntax/script.js";
import { variant } from "./syntax/tree.js";

// The ways in. `load.ts` loads this file, and with it the parser, on first use.

const planner: Planner = { query: translateQuery, body: translateBody, expression: translateExpr };

function newContext(session: Session, parameters: Parameters): Context {
  const { settings } = sqlState(session);
  return { planner, session, settings, parameters, named: new Map(), outer: [], homes: new Map() };
}

function plan(statement: StatementText, session: Session, parameters: Parameters): Planned {
  const context = newContext(session, parameters);
  const isTable = (name: string): boolean => "table" in (parameters.get(name) ?? {});
  const tree = statement.parse(context.settings.dialect, isTable);
  return at(tree, () => planStatement(tree, context));
}

/** The plan of one statement that only reads. */
export function planSql(session: Session, text: string, parameters: Parameters): Plan {
  const statements = statementsOf(text);
  if (statements.length === 0) throw new PlanError("The SQL has no statement.");
  if (statements.length > 1) {
    throw new PlanError(
      `sql takes one query, but got ${statements.length} statements. Run a script with "await ctx.run(…)".`,
    );
  }
  const planned = statements[0].explaining(() => plan(statements[0], session, parameters));
  if (typeof planned !== "function") return planned;
  throw new PlanError(
    'sql takes a query, but this statement changes something. Run it with "await ctx.run(…)".',
  );
}

/** Does each statement in turn, and gives the plan of the last one's result. */
export async function runScript(
  session: Session,
  script: string,
  parameters: Parameters,
  signal: AbortSignal | undefined,
): Promise<Plan> {
  let result = nothing();
  for (const statement of statementsOf(script)) {
    signal?.throwIfAborted();
    try {
      const planned = plan(statement, session, parameters);
      const run = { ...newContext(session, parameters), signal, text: statement.text };
      result = typeof planned === "function" ? await planned(run) : planned;
    } catch (error) {
      throw statement.explain(error);
    }
  }
  return result;
}

/** Parses one item of a select list, and hands it to `use` with the frame's columns in scope. */
function withItem<T>(
  session: Session,
  source: Relation,
  text: string,
  use: (item: SelectItem, scope: Scope) => T,
): T {
  const context = newContext(session, new Map());
  const scope: Scope = { context, columns: source, clause: "SELECT", allows: EVERY_FEATURE };
  return parseFragment(text, context.settings.dialect, (item) => use(item, scope));
}

export function selectSql(session: Session, input: Plan, texts: readonly string[]): Plan {
  const outputs = texts.flatMap((text) =>
    withItem(session, relationOf(input), text, (item, scope) => bindSelectList([item], scope)),
  );
  checkDistinctNames(
    input,
    outputs.map(({ column }) => column),
  );
  return buildSelect(input, newContext(session, new Map()), { outputs, grouping: null });
}

export function filterSql(session: Session, input: Plan, text: string): Plan {
  const source = relationOf(input);
  return withItem(session, source, text, (item, { context }) => {
    const condition = variant(item, "UnnamedExpr");
    if (condition) return where(source, condition, context).plan;
    throw new PlanError("A filter is one condition, with no alias and no wildcard.");
  });
}

/** An expression over the plan's columns, which refers to them as `df.col` does. */
export function expressionSql(session: Session, input: Plan, text: string): ExprNode {
  return withItem(session, relationOf(input), text, (item, scope) => {
    const allows = ["aggregate", "window"] as const;
    const outputs = bindSelectList([item], { ...scope, clause: "parseSqlExpr", allows });
    if (outputs.length > 1 || !(variant(item, "UnnamedExpr") ?? variant(item, "ExprWithAlias"))) {
      throw new PlanError("parseSqlExpr takes one expression. For a wildcard, use selectExprs.");
    }
    const [{ expr, column }] = outputs;
    const unbound = unbind(expr, input.columns);
    return input.columns.includes(column) ? unbound : aliased(unbound, column.name);
  });
}
