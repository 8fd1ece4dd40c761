import { groupByTable } from "../data/h2o.js";

export const sort = {
  title: "Sorting the group-by table, in memory",
  rows: 1e7,
  tables: (rows) => ({ loaded: { x: groupByTable(rows) } }),
  peers: ["datafusion", "duckdb"],
  queries: {
    float: { sql: "SELECT id6, v3 FROM x ORDER BY v3" },
    "text, integer": { sql: "SELECT id3, id4, v1 FROM x ORDER BY id3, id4 DESC" },
    "top 100": { sql: "SELECT v3 FROM x ORDER BY v3 DESC LIMIT 100" },
  },
};
