import { inspect } from "node:util";
import { toValues } from "#engine/columns/values.js";
import { Execution } from "#engine/exec/execution.js";
import { planPhysically } from "#engine/planner/index.js";

/** The rows of a plan just as it stands, each as text. */
export async function rowsOf(plan, batchSize = 1024) {
  const options = {
    batchSize,
    memoryLimit: Infinity,
    spillDirectory: null,
    threads: 1,
    timeZone: null,
    signal: new AbortController().signal,
  };
  const found = [];
  for await (const { columns } of new Execution(options).batches(planPhysically(plan, options))) {
    const values = columns.map(toValues);
    values[0].forEach((_, row) => found.push(inspect(values.map((column) => column[row]))));
  }
  return found;
}
