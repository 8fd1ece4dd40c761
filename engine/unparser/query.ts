import type { Settings } from "../functions/definition.js";
import type { Plan } from "../plan/plan.js";
import { withOwnClock } from "./clock.js";
import type { Dialect } from "./dialect.js";
import { QueryContext, type TableFinder } from "./relations/context.js";
import { BREAK, listItems, render, type Select, termsOf } from "./relations/select.js";
import { writeStep } from "./relations/steps.js";

export interface Target {
  readonly dialect: Dialect;
  readonly settings: Settings;
  readonly findTable: TableFinder;
}

/** An optimized plan as one SELECT statement, whose columns have these names. */
export function writeQuery(
  { dialect, settings, findTable }: Target,
  plan: Plan,
  names = plan.columns.map((column) => column.name),
): string {
  const context = new QueryContext(dialect, findTable, writeStep);
  let select = context.select(withOwnClock(plan, settings));
  if (hidesSortKey(select, plan, names)) {
    let count = 0;
    select = context.wrap(select, () => `sorted_${++count}`);
  }
  const outputs = termsOf(select, plan.columns).map(
    (term, k) => [dialect.result(term, plan.columns[k].type), names[k]] as const,
  );
  const renamed = outputs.filter(([term, name]) => term.column !== name);
  if (renamed.some(([, name]) => names.indexOf(name) !== names.lastIndexOf(name))) {
    dialect.need("Two result columns with one name");
  }
  return render(dialect, select, listItems(dialect, outputs), true).replaceAll(BREAK, "\n");
}

/** Whether a new column has the name of one that is sorted by, which DataFusion finds ambiguous. */
function hidesSortKey(select: Select, plan: Plan, names: readonly string[]): boolean {
  const terms = termsOf(select, plan.columns);
  const given = names.filter((name, k) => terms[k].column !== name);
  return (select.order ?? []).some(({ term }) =>
    given.some((name) => term.text.includes(`."${name}"`)),
  );
}
