import type { UnnestPlan } from "../../plan/plan.js";
import { INT64 } from "../../types/data-type.js";
import type { Unnested } from "../dialect.js";
import { writeLiteral } from "../literal.js";
import type { Term } from "../term.js";
import type { QueryContext } from "./context.js";
import { listItems, parenthesized, render, type Select } from "./select.js";

export function unnest(context: QueryContext, plan: UnnestPlan): Select {
  const { dialect } = context;
  const input = context.open(context.select(plan.input));
  const [alias, nameOf] = [context.alias(), context.namer()];
  const kept: [Term, string][] = [];
  const unnested: Unnested[] = [];
  const keep = (term: Term, id?: number): Term => {
    kept.push([term, nameOf(id)]);
    return context.column(alias, kept[kept.length - 1][1]);
  };
  const spread = (list: string, id?: number): Term => {
    const name = nameOf(id);
    unnested.push({ list, alias: dialect.identifier(name) });
    return context.column(alias, name);
  };

  const columns = plan.input.columns.map(({ id, type }, k) => {
    const [term, output] = [input.columns.get(id) as Term, plan.columns[k].id];
    if (!plan.lists.includes(id)) return [output, keep(term, output)] as const;
    const forNull = writeLiteral(dialect, type, plan.preserveNulls ? [null] : []);
    return [output, spread(`coalesce(${term.text}, ${forNull.text})`, output)] as const;
  });

  const order = (input.order ?? []).map((key) => ({ ...key, term: keep(key.term) }));
  const where = [...(input.where ?? [])];
  if (order.length > 0) {
    // The items of one row tie on its keys, so their positions follow those.
    const count = `greatest(${unnested.map(({ list }) => dialect.listLength(list)).join(", ")}, 0)`;
    where.push({ text: `${count} > 0` });
    const term = spread(dialect.positions(dialect.cast(count, INT64)));
    order.push({ term, type: INT64, descending: false, nullsFirst: false });
  }
  const query = render(dialect, { ...input, where }, [
    ...listItems(dialect, kept),
    ...dialect.unnest(unnested),
  ]);
  return { columns: new Map(columns), order, from: `${parenthesized(query)} AS ${alias}` };
}
