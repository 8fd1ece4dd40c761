import type { PlanColumn } from "../../expr/scope.js";
import type { Dialect } from "../dialect.js";
import { orderByText, type OrderKey } from "../expression.js";
import { operand, type Term } from "../term.js";

/** One SELECT, to which a plan's steps are added for as long as its clauses keep their order. */
export interface Select {
  /** By column id. */
  readonly columns: ReadonlyMap<number, Term>;
  readonly from: string | null;
  /** The FROM clause is a join, and so cannot be the right side of another. */
  readonly joined?: boolean;
  readonly where?: readonly Term[];
  readonly groupBy?: string;
  /** It has aggregates or windows, so a further condition or expression needs another SELECT. */
  readonly sealed?: boolean;
  /** SQL keeps no order through a subquery, so the keys are carried up to where it is seen. */
  readonly order?: readonly OrderKey[];
  readonly limit?: { readonly offset: number; readonly count: number | null };
}

/** The terms of a SELECT list, with the names that they get. */
export type Outputs = readonly (readonly [term: Term, name: string])[];

/**
 * Stands for a line break of the layout until the whole query is written, so that indenting cannot
 * change a string or a name that has one of its own. Every dialect escapes or refuses a NUL.
 */
export const BREAK = "\0";

export function indented(text: string): string {
  return `  ${text.replaceAll(BREAK, `${BREAK}  `)}`;
}

export function parenthesized(query: string): string {
  return `(${BREAK}${indented(query)}${BREAK})`;
}

export function conjunction(terms: readonly Term[]): string {
  if (terms.length === 0) return "TRUE";
  return terms.length === 1 ? terms[0].text : terms.map(operand).join(" AND ");
}

export function termsOf(select: Select, columns: readonly PlanColumn[]): Term[] {
  return columns.map(({ id }) => select.columns.get(id) as Term);
}

export function listItems(dialect: Dialect, outputs: Outputs): string[] {
  return outputs.map(([{ text, column }, name]) =>
    column === name ? text : `${text} AS ${dialect.identifier(name)}`,
  );
}

/** The query's text. Only a limit, or the final result, has a use for its order. */
export function render(
  dialect: Dialect,
  select: Select,
  items: readonly string[],
  isResult = false,
): string {
  const { from, where = [], groupBy, order = [], limit } = select;
  const list = items.length > 0 ? items : [`1 AS ${dialect.identifier("one")}`];
  const line = list.join(", ");
  return [
    line.length <= 80 ? `SELECT ${line}` : `SELECT${BREAK}${indented(list.join(`,${BREAK}`))}`,
    from !== null && `FROM ${from}`,
    where.length > 0 && `WHERE ${conjunction(where)}`,
    groupBy && `GROUP BY ${groupBy}`,
    (isResult || limit) && orderByText(dialect, order),
    limit && limit.count !== null && `LIMIT ${limit.count}`,
    limit && limit.offset > 0 && `OFFSET ${limit.offset}`,
  ]
    .filter(Boolean)
    .join(BREAK);
}
