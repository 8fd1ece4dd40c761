import { Query } from "#engine/session/query.js";
import { columnsOf } from "./engines.js";

/** A Spark context as an engine under test. Its tables are uploaded with each query. */
export function sparkEngine(ctx) {
  return {
    dialect: "spark",
    ctx,
    load: async (name, table) => ctx.fromArrow(table, { name }),
    check: (df) => new Query(df.session, df.plan),
    run: async (df) => columnsOf(await df.toArrowTable()),
  };
}
