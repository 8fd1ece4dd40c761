import { PlanError, quote } from "../errors.js";
import { newColumn, type PlanColumn } from "../expr/scope.js";
import { typeName } from "../types/type-name.js";
import type { Plan } from "./plan.js";

/** One row for each item of the lists, which are columns of the input. They keep their places. */
export function unnest(input: Plan, lists: readonly PlanColumn[], preserveNulls: boolean): Plan {
  const columns = input.columns.map((column) => {
    const { name, type, qualifier } = column;
    if (!lists.includes(column)) return column;
    if (type.kind === "list") return newColumn(name, type.item, qualifier);
    throw new PlanError(
      `Only a list or a struct can be unnested, but ${quote(name)} is ${typeName(type)}.`,
    );
  });
  const ids = lists.map((list) => list.id);
  return Object.freeze({ kind: "unnest", input, lists: ids, preserveNulls, columns });
}
