import { operand, type Template } from "../term.js";
import type { AggregateSite } from "./aggregate-site.js";

// Spark's aggregates take no ordering and drop nulls, so each value travels in a struct with its
// sort keys.

/** A key as two fields, which ascend if it does and descend if it does. */
function keyFields(site: AggregateSite): Template[] {
  return site.order.flatMap(({ term, descending, nullsFirst }) => {
    const key = site.embed(operand(term));
    return [`${key} IS ${nullsFirst === descending ? "" : "NOT "}NULL`, key];
  });
}

function struct(fields: readonly Template[]): Template {
  return `struct(${fields.map((field, k) => `${field} AS f${k}`).join(", ")})`;
}

/** The values in order; an empty list if there are none. */
export function sparkList(site: AggregateSite): Template {
  const keys = keyFields(site);
  let rows = site.call("collect_list", [struct([...keys, "$0"])], { where: site.presence });
  const [a, b] = [site.variable(), site.variable()];
  const decisions = keys.map((_, k) => {
    const [before, after] = site.order[k >> 1].descending ? [1, -1] : [-1, 1];
    return `WHEN ${a}.f${k} < ${b}.f${k} THEN ${before} WHEN ${a}.f${k} > ${b}.f${k} THEN ${after}`;
  });
  if (keys.length > 0)
    rows = `array_sort(${rows}, (${a}, ${b}) -> CASE ${decisions.join(" ")} ELSE 0 END)`;
  return `transform(${rows}, ${a} -> ${a}.f${keys.length})`;
}

/** The first or the last value. If the keys all sort one way, no group is held in memory. */
export function sparkEnd(site: AggregateSite, end: "first" | "last"): Template {
  const { order, presence: where } = site;
  if (order.length === 0) return site.call(end, ["$0"], { where });
  const { descending } = order[0];
  if (order.some((key) => key.descending !== descending)) {
    return `try_element_at(${sparkList(site)}, ${end === "first" ? 1 : -1})`;
  }
  const name = descending === (end === "last") ? "min_by" : "max_by";
  return site.call(name, ["$0", struct(keyFields(site))], { where });
}
