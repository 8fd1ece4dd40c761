import { getHeapStatistics } from "node:v8";
import { takePreview } from "../../renderers/display.js";
import { inOutputOrder } from "../../renderers/output-order.js";
import type { Preview } from "../../renderers/preview.js";
import { checkCount } from "../arguments.js";
import { type Batch, totalByteSize } from "../columns/column.js";
import { toArrowTable } from "../convert/to-arrow.js";
import { checkValueOptions, VALUE_OPTIONS, type ValueOptions } from "../convert/to-js.js";
import { ExecutionError } from "../errors.js";
import { type PlanColumn, qualifiedName } from "../expr/scope.js";
import { limit } from "../plan/basic.js";
import type { Plan } from "../plan/plan.js";
import type { Field } from "../types/data-type.js";
import type { DataFrame } from "./dataframe.js";
import type { RunOptions } from "./frame-options.js";

// How a frame's rows reach the user: as a preview, as printed text, or as JavaScript values.

export async function preview(
  frame: DataFrame,
  action: string,
  rows?: number,
  options?: RunOptions,
  extra?: string[],
): Promise<Preview> {
  if (rows !== undefined) checkCount("The number of rows to show", rows);
  return takePreview(async (count) => {
    const query = frame.query(action, options, limit(frame.plan, count), extra);
    return toArrowTable(frame.schema(), await query.collect());
  }, rows);
}

export async function collectForJs(
  frame: DataFrame,
  action: string,
  plan: Plan,
  options?: RunOptions & ValueOptions,
): Promise<Batch[]> {
  const query = frame.query(action, options, plan, VALUE_OPTIONS);
  checkValueOptions(options);
  const batches = await query.collect();
  // Running out of heap would end the process, and with it a notebook's variables.
  const needed = batches.reduce(
    (total, batch) => total + batch.length * 48 + totalByteSize(batch.columns) * 3,
    0,
  );
  if (needed < getHeapStatistics().total_available_size) return batches;
  throw new ExecutionError(
    `The result is too large for ${action}: it would not fit in JavaScript's heap. Use executeStream or toArrowTable, or limit the rows.`,
  );
}

export function print(text: Promise<string>): Promise<void> {
  return inOutputOrder(text, (content) => console.log("%s", content));
}

/** A join can give two columns one name. As keys they are `t.a` and `u.a`, or `a` and `a:1`. */
export function withUniqueNames(columns: readonly PlanColumn[]): Field[] {
  const counts = new Map<string, number>();
  for (const { name } of columns) counts.set(name, (counts.get(name) ?? 0) + 1);
  const taken = new Set(columns.map(({ name }) => name).filter((name) => counts.get(name) === 1));
  return columns.map((column) => {
    if (counts.get(column.name) === 1) return column;
    let name = qualifiedName(column);
    for (let copy = 1; taken.has(name); copy++) name = `${qualifiedName(column)}:${copy}`;
    taken.add(name);
    return { name, type: column.type };
  });
}
