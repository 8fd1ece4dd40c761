import { PlanError } from "#engine/errors.js";
import { parseType } from "#engine/types/type-name.js";
import { columnFor } from "./samples.js";

/** A table with two columns of each type, `a_…` and `b_…`, whose rows pair up its values. */
export function pairTable(samples) {
  const table = { columns: {}, types: {}, batchRows: 5 };
  for (const [type, values] of Object.entries(samples)) {
    const pick = (index) => values[index % values.length];
    const rows = [0, 1, 2, 3, 4, 5];
    table.columns[left(type)] = [...rows.map(pick), null, pick(0)];
    table.columns[right(type)] = [
      ...rows.map((row) => pick(row < 2 ? 1 - row : row * 2)),
      pick(0),
      null,
    ];
    table.types[left(type)] = table.types[right(type)] = type;
  }
  return table;
}

export const left = (type) => `a_${columnFor(type)}`;
export const right = (type) => `b_${columnFor(type)}`;

/** Whether a function's signature takes columns of these types. */
export function accepts(fn, ...types) {
  try {
    fn.signature(types.map((type) => ({ type: parseType(type) })));
    return true;
  } catch (error) {
    if (error instanceof PlanError) return false;
    throw error;
  }
}

/**
 * Cases for every pair of types: one query for all that Fusebook allows with a left type, which
 * DataFusion must answer alike, and one for each that it does not, which DataFusion must refuse.
 * Of the refusals, only one for each pair of kinds is kept.
 */
export function pairCases(title, types, { allowed, build, skip = () => false, table = "t" }) {
  const cases = {};
  const refusedKinds = new Set();
  const query = (a, others) => (scope) =>
    scope[table].select(...others.map((b) => build(scope, a, b).alias(columnFor(b))));
  for (const a of types) {
    const others = types.filter((b) => !skip(a, b));
    const taken = others.filter((b) => allowed(a, b));
    if (taken.length > 0) cases[`${title} of ${a}`] = query(a, taken);
    for (const b of others.filter((type) => !taken.includes(type))) {
      const kinds = `${parseType(a).kind} ${parseType(b).kind}`;
      if (!refusedKinds.has(kinds)) cases[`no ${title} of ${a} and ${b}`] = query(a, [b]);
      refusedKinds.add(kinds);
    }
  }
  return cases;
}
