import { groupByTable } from "../data/h2o.js";

const queries = {
  q1: {
    sql: "SELECT id1, sum(v1) AS v1 FROM x GROUP BY id1",
    arquero: (x, { op }) => x.groupby("id1").rollup({ v1: op.sum("v1") }),
  },
  q2: {
    sql: "SELECT id1, id2, sum(v1) AS v1 FROM x GROUP BY id1, id2",
    arquero: (x, { op }) => x.groupby("id1", "id2").rollup({ v1: op.sum("v1") }),
  },
  q3: {
    sql: "SELECT id3, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY id3",
    arquero: (x, { op }) => x.groupby("id3").rollup({ v1: op.sum("v1"), v3: op.mean("v3") }),
  },
  q4: {
    sql: "SELECT id4, avg(v1) AS v1, avg(v2) AS v2, avg(v3) AS v3 FROM x GROUP BY id4",
    arquero: (x, { op }) =>
      x.groupby("id4").rollup({ v1: op.mean("v1"), v2: op.mean("v2"), v3: op.mean("v3") }),
  },
  q5: {
    sql: "SELECT id6, sum(v1) AS v1, sum(v2) AS v2, sum(v3) AS v3 FROM x GROUP BY id6",
    arquero: (x, { op }) =>
      x.groupby("id6").rollup({ v1: op.sum("v1"), v2: op.sum("v2"), v3: op.sum("v3") }),
  },
  q6: {
    sql: "SELECT id4, id5, median(v3) AS median_v3, stddev(v3) AS sd_v3 FROM x GROUP BY id4, id5",
    arquero: (x, { op }) =>
      x.groupby("id4", "id5").rollup({ median_v3: op.median("v3"), sd_v3: op.stdev("v3") }),
  },
  q7: {
    sql: "SELECT id3, max(v1) - min(v2) AS range_v1_v2 FROM x GROUP BY id3",
    arquero: (x) => x.groupby("id3").rollup({ range_v1_v2: "op.max(d.v1) - op.min(d.v2)" }),
  },
  q8: {
    sql: `SELECT id6, v3 FROM (
            SELECT id6, v3, row_number() OVER (PARTITION BY id6 ORDER BY v3 DESC) AS place
            FROM x WHERE v3 IS NOT NULL) AS ranked WHERE place <= 2`,
    polars: "top_two",
    arquero: (x, { desc }) => x.select("id6", "v3").groupby("id6").orderby(desc("v3")).slice(0, 2),
  },
  q9: {
    sql: "SELECT id2, id4, power(corr(v1, v2), 2) AS r2 FROM x GROUP BY id2, id4",
    arquero: (x) => x.groupby("id2", "id4").rollup({ r2: "op.pow(op.corr(d.v1, d.v2), 2)" }),
  },
  q10: {
    sql: `SELECT id1, id2, id3, id4, id5, id6, sum(v3) AS v3, count(*) AS count
          FROM x GROUP BY id1, id2, id3, id4, id5, id6`,
  },
};

const natives = ["datafusion", "duckdb", "polars"];

export const groupby = {
  title: "H2O group-by, in memory",
  rows: 1e7,
  tables: (rows) => ({ loaded: { x: groupByTable(rows) } }),
  peers: natives,
  queries,
};

/** Without q10, whose ten million groups take Arquero several minutes. */
export const groupbyArquero = {
  title: "H2O group-by against Arquero, in memory",
  rows: 1e7,
  runs: 1,
  tables: groupby.tables,
  peers: ["arquero"],
  queries: Object.fromEntries(Object.entries(queries).filter(([, query]) => query.arquero)),
};

export const rough = {
  title: "H2O group-by with nulls, skew and long strings, in memory",
  rows: 1e7,
  tables: (rows) => ({ loaded: { x: groupByTable(rows, true) } }),
  peers: ["datafusion", "duckdb"],
  queries: {
    ...queries,
    q9: {
      ...queries.q9,
      notCompared: { duckdb: "its correlation of a constant is NaN, not null" },
    },
  },
};

export const csv = {
  title: "H2O group-by, from the CSV file",
  rows: 1e7,
  tables: (rows) => ({ opened: { x: groupByTable(rows) } }),
  peers: natives,
  queries: { q1: queries.q1 },
};

export const arquero = {
  title: "Sum and average by a string key, in memory",
  rows: 5e6,
  tables: groupby.tables,
  peers: ["arquero"],
  queries: {
    "few keys": {
      sql: "SELECT id1, sum(v1) AS v1, avg(v3) AS v3 FROM x GROUP BY id1",
      arquero: (x, { op }) => x.groupby("id1").rollup({ v1: op.sum("v1"), v3: op.mean("v3") }),
    },
    "many keys": queries.q3,
  },
};
