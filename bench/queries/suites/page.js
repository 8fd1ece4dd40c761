import { pokemonTable } from "../data/h2o.js";

const byType = (list, rest = "") => ({
  sql: `SELECT "Type 1", ${list} FROM x ${rest} GROUP BY "Type 1"`,
});
const range = `max("Speed") AS most, avg("Speed") AS mean, min("Speed") AS least`;
const hasSecond = `WHERE "Type 2" IS NOT NULL`;

export const page = {
  title: "The Aggregation page's queries, in memory",
  rows: 1e7,
  tables: (rows) => ({ loaded: { x: pokemonTable(rows) } }),
  peers: ["datafusion"],
  queries: {
    "Out[8]": {
      ...byType(`approx_distinct("Speed") AS speeds, approx_median("Speed") AS half,
                 approx_percentile_cont(0.9) WITHIN GROUP (ORDER BY "Speed") AS top`),
      tolerance: 0.05,
    },
    "Out[9]": byType(range),
    "Out[10]": { sql: `SELECT "Type 1", "Type 2", ${range} FROM x GROUP BY "Type 1", "Type 2"` },
    "Out[13]": byType(`first_value("Name" ORDER BY "Attack") AS weakest`),
    "Out[14]": byType(`array_agg(DISTINCT "Type 2") AS seconds`),
    "Out[15]": byType(`array_agg(DISTINCT "Type 2") AS seconds`, hasSecond),
    "Out[16]": byType(`array_agg(DISTINCT "Type 2") FILTER (${hasSecond}) AS seconds`),
    "Out[18]": byType(`first_value("Type 2" ORDER BY "Attack") RESPECT NULLS AS weakest`),
    "Out[19]": byType(`first_value("Type 2" ORDER BY "Attack") IGNORE NULLS AS weakest`),
    "Out[20]": byType(`avg("Speed") AS mean, avg("Speed") FILTER (WHERE "Attack" < 50) AS weak`),
  },
};
