import type { DataType } from "apache-arrow";
import type { Channel, Role } from "../../../../renderers/chart/axes.js";
import { measureOf } from "../../../../renderers/chart/data.js";
import { typeName } from "../../../../renderers/values/type-name.js";
import { PlanError, quote } from "../../../errors.js";
import { findNode } from "../../../expr/traverse.js";
import type { DataFrame } from "../../dataframe.js";
import { col, type ColumnLike, columnNode, Expr } from "../../expr.js";
import { avg } from "../../functions/aggregate.js";

/** A channel, and where its values come from. */
export interface Source extends Channel {
  readonly expr: Expr;
  readonly type: DataType;
  /** An aggregate is computed for each group of the other channels. */
  readonly isAggregate: boolean;
}

/** The channels that the options name, in the order of their roles. */
export function sourcesOf(df: DataFrame, options: Partial<Record<Role, ColumnLike>>): Source[] {
  return (["x", "y", "color", "facet"] as const).flatMap((role) => {
    const column = options[role];
    if (column === undefined) return [];
    const source = sourceOf(df, role, column);
    return role === "facet" ? asCategory(source) : source;
  });
}

export function sourceOf(df: DataFrame, role: Role, column: ColumnLike): Source {
  const node = columnNode(column);
  const expr = new Expr(node);
  const hasAggregate = findNode(node, ({ kind }) => kind === "aggregate") !== undefined;
  const isAggregate = hasAggregate && !isComputedAlready(df, expr);
  const [{ name, type }] = (isAggregate ? df.aggregate([], expr) : df.select(expr)).schema().fields;
  const title = isAggregate && name === "count(Int64(1))" ? "count" : name;
  return { role, title, measure: measureOf(type), expr, type, isAggregate };
}

/** Right after `aggregate`, an aggregate names the column that it made. */
function isComputedAlready(df: DataFrame, expr: Expr): boolean {
  try {
    df.select(expr);
    return true;
  } catch (error) {
    if (error instanceof PlanError) return false;
    throw error;
  }
}

/** A column for each source, named for its role. */
export function frameOf(df: DataFrame, sources: readonly Source[]): DataFrame {
  const named = (some: readonly Source[]): Expr[] => some.map(({ expr, role }) => expr.alias(role));
  const aggregates = sources.filter(({ isAggregate }) => isAggregate);
  if (aggregates.length === 0) return df.select(named(sources));
  const keys = sources.filter(({ isAggregate }) => !isAggregate);
  // Keys become columns first, since two channels may show the same one.
  const nameOf = ({ role }: Source): string => `fusebook ${role}`;
  return df
    .withColumns(keys.map((key) => key.expr.alias(nameOf(key))))
    .aggregate(
      keys.map((key) => col(nameOf(key)).alias(key.role)),
      named(aggregates),
    )
    .select(rolesOf(sources));
}

export function rolesOf(channels: readonly Channel[]): Role[] {
  return channels.map(({ role }) => role);
}

export function asCategory<Kind extends Channel>(channel: Kind): Kind {
  return { ...channel, measure: "nominal" };
}

/** One shade for many rows. */
export function meanOf(source: Source): Source {
  const expr = avg(source.expr.cast("Float64"));
  return { ...source, title: `avg(${source.title})`, expr, isAggregate: true };
}

/** For the charts that do their own aggregating. */
export function checkRowwise(method: string, sources: readonly Source[]): void {
  const found = sources.find(({ isAggregate }) => isAggregate);
  if (!found) return;
  throw new PlanError(
    `plot.${method} needs a value for each row in ${found.role}, but ${quote(found.title)} is an ` +
      "aggregate. Aggregate the frame first.",
  );
}

export function wrongType(method: string, wanted: string, { title, type }: Source): PlanError {
  return new PlanError(`plot.${method} needs ${wanted}, but ${quote(title)} is ${typeName(type)}.`);
}
