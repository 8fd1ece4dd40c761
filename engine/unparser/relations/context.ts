import { type ExprNode, typeOf } from "../../expr/node.js";
import { newColumn, refTo } from "../../expr/scope.js";
import { referencedIds, replaceNodes } from "../../expr/traverse.js";
import type { Plan } from "../../plan/plan.js";
import type { TableSource } from "../../tables/table-source.js";
import type { Dialect } from "../dialect.js";
import { ExpressionWriter } from "../expression.js";
import type { Term } from "../term.js";
import { listItems, parenthesized, render, type Select } from "./select.js";

/** A table as the engine knows it. */
export interface Table {
  /** The parts of its name, not yet quoted. */
  readonly name: readonly string[];
  /** Its columns' names there, if they are not the source's. */
  readonly columns?: readonly string[];
}

/** Undefined for a source that the engine does not have. */
export type TableFinder = (source: TableSource) => Table | undefined;

/** What the steps of one query share while it is written. */
export class QueryContext {
  /** The names of the recursive queries that are being written, by their names in the plan. */
  readonly recursions = new Map<string, string>();
  private readonly labels = new Map<number, string>();
  private aliases = 0;
  private variables = 0;

  constructor(
    readonly dialect: Dialect,
    readonly findTable: TableFinder,
    private readonly step: (context: QueryContext, plan: Plan) => Select,
  ) {}

  select(plan: Plan): Select {
    for (const { id, name } of plan.columns) this.labels.set(id, name);
    return this.step(this, plan);
  }

  alias(): string {
    return `t${++this.aliases}`;
  }

  column(alias: string, name: string): Term {
    return { text: `${alias}.${this.dialect.identifier(name)}`, column: name };
  }

  writer(...selects: readonly Select[]): ExpressionWriter {
    const columns = new Map(selects.flatMap((select) => [...select.columns]));
    return new ExpressionWriter(this.dialect, columns, () => `v${++this.variables}_`);
  }

  /** Names for a subquery's columns: their own where those are plain, and no two alike. */
  namer(): (id?: number) => string {
    const taken = new Set<string>();
    return (id) => {
      const label = id === undefined ? undefined : this.labels.get(id);
      let name = label && /^[\w ]{1,40}$/.test(label) ? label : "";
      for (let k = taken.size + 1; name === "" || taken.has(name.toLowerCase()); k++)
        name = `c${k}`;
      taken.add(name.toLowerCase());
      return name;
    };
  }

  /** A SELECT of the same rows, in the same order, that reads this one as a subquery. */
  wrap(select: Select, nameOf = this.namer()): Select {
    const alias = this.alias();
    const outputs = new Map<Term, string>();
    const lift = (term: Term, id?: number): Term => {
      const name = outputs.get(term) ?? nameOf(id);
      outputs.set(term, name);
      return this.column(alias, name);
    };
    const columns = new Map([...select.columns].map(([id, term]) => [id, lift(term, id)]));
    const order = select.order?.map((key) => ({ ...key, term: lift(key.term) }));
    const query = render(this.dialect, select, listItems(this.dialect, [...outputs]));
    return { columns, order, from: `${parenthesized(query)} AS ${alias}` };
  }

  /** The SELECT, wrapped if need be, so that clauses can be added which read these columns. */
  open(select: Select, ids: Iterable<number> = select.columns.keys()): Select {
    const computed = [...ids].some((id) => select.columns.get(id)?.column === undefined);
    return select.sealed || select.limit || computed ? this.wrap(select) : select;
  }

  /**
   * Makes ready to write expressions over a SELECT. The parts that `isLifted` picks become columns
   * of a subquery first; by default those, like `random()`, that must not be computed twice.
   */
  prepare<T extends ExprNode>(
    input: Select,
    exprs: readonly T[],
    isLifted = (node: ExprNode): boolean => node.kind === "call" && node.fn.volatile === true,
  ): { select: Select; exprs: T[]; writer: ExpressionWriter } {
    let select = this.open(input, referencedIds(exprs));
    const [inner, columns] = [this.writer(select), new Map(select.columns)];
    const lift = (node: ExprNode): ExprNode | undefined => {
      if (!isLifted(node)) return undefined;
      const column = newColumn("", typeOf(node));
      columns.set(column.id, inner.write(node));
      return refTo(column);
    };
    const lifted = exprs.map((expr) => replaceNodes(expr, lift) as T);
    if (columns.size > select.columns.size) select = this.wrap({ ...select, columns });
    return { select, exprs: lifted, writer: this.writer(select) };
  }
}
