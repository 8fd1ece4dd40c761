import type { ExprNode, RefNode } from "../expr/node.js";
import type { PlanColumn } from "../expr/scope.js";
import type { Plan } from "../plan/plan.js";
import type { Session } from "../session/session.js";
import type { Parameters } from "./parameters.js";
import type { Planner } from "./recursion.js";
import type { SqlSettings } from "./state.js";
import type { Window } from "./syntax/ast.js";

/** What a query is planned in. */
export interface Context {
  readonly planner: Planner;
  readonly session: Session;
  readonly settings: SqlSettings;
  readonly parameters: Parameters;
  /** The queries that WITH has named, each ready to be read once more. */
  readonly named: ReadonlyMap<string, () => Plan>;
  /** The columns of the queries around this one, nearest first. */
  readonly outer: readonly Columns[];
  /** In a later part of a set operation, whose columns take their names from the first. */
  readonly ignoresNames?: boolean;
  /** In a macro's body: the macros whose calls led here, and the arguments of the last. */
  readonly expanding?: readonly string[];
  readonly macroArguments?: readonly { readonly name: string; readonly value: ExprNode }[];
  /** For each column read from the catalog, by id, its table's catalog and schema. */
  readonly homes: Map<number, readonly string[]>;
}

/** The columns that names can mean. The two lists differ once USING has merged some. */
export interface Columns {
  /** What `*` and a bare name see. */
  readonly visible: readonly PlanColumn[];
  /** What `t.*` and `t.a` see. */
  readonly qualified: readonly PlanColumn[];
}

/** What a FROM clause, or a part of it, gives. */
export interface Relation extends Columns {
  readonly plan: Plan;
}

export function relationOf(plan: Plan): Relation {
  return { plan, visible: plan.columns, qualified: plan.columns };
}

/** An item of a select list. */
export interface Output {
  readonly expr: ExprNode;
  readonly column: PlanColumn;
}

/** What a clause may hold besides expressions of one row. */
export type Feature = "aggregate" | "window" | "unnest" | "subquery";

/** What an expression is bound in. */
export interface Scope {
  readonly context: Context;
  readonly columns: Columns;
  /** For messages: "WHERE". */
  readonly clause: string;
  readonly allows: readonly Feature[];
  /** The select list, in clauses that may use its names. */
  readonly outputs?: readonly Output[];
  /** Whether a name in the select list hides a column of the input. */
  readonly outputsFirst?: boolean;
  /** What COLUMNS(…) stands for, in this repeat of an item of the select list. */
  readonly chosen?: PlanColumn;
  readonly windows?: ReadonlyMap<string, Window>;
  /** The parameters of the lambdas around the expression, outermost first. */
  readonly variables?: readonly RefNode[];
}

/** A scope with no columns of its own. */
export function constantScope(context: Context, clause: string, ...allows: Feature[]): Scope {
  return { context, columns: { visible: [], qualified: [] }, clause, allows };
}

/** The context of a subquery that may read these columns. */
export function within(context: Context, columns: Columns): Context {
  return { ...context, outer: [columns, ...context.outer] };
}
