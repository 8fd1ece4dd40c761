import type { Rule, Spellings } from "../call-site.js";
import type { AggregateSite } from "./aggregate-site.js";
import { ignoringNulls } from "./aggregates.js";

function ranking(name: string): Rule<AggregateSite> {
  return (site) =>
    site.cast(
      site.call(
        name,
        site.args.map((_, k) => site.int32(k)),
      ),
    );
}

function shift(name: string, opposite: string): Rule<AggregateSite> {
  return (site) => {
    const offset = site.args.length > 1 ? site.constant(1) : 1;
    if (typeof offset !== "number" || Math.abs(offset) >= 2 ** 31) return null;
    if (offset === 0) return "$0";
    const fallback = site.args.length > 2 && site.constant(2) !== null ? ["$2"] : [];
    const args = ["$0", String(Math.abs(offset)), ...fallback];
    return site.cast(ignoringNulls(site, offset < 0 ? opposite : name, args));
  };
}

export const WINDOWS: Spellings<AggregateSite> = {
  ...Object.fromEntries(
    ["row_number", "rank", "dense_rank", "percent_rank", "cume_dist", "ntile"].map((name) => [
      name,
      ranking(name),
    ]),
  ),
  lag: shift("lag", "lead"),
  lead: shift("lead", "lag"),
};
