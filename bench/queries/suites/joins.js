import { joinTables } from "../data/h2o.js";

function join(how, right, key, others) {
  const columns = others.map((name) => `${right}.${name} AS ${right}_${name}`);
  return {
    sql: `SELECT x.*, ${columns}, v2 FROM x ${how} JOIN ${right} ON x.${key} = ${right}.${key}`,
  };
}

export const joins = {
  title: "H2O joins, in memory",
  rows: 1e7,
  tables: (rows) => ({ loaded: joinTables(rows) }),
  peers: ["datafusion"],
  queries: {
    q1: join("INNER", "small", "id1", ["id4"]),
    q2: join("INNER", "medium", "id2", ["id1", "id4", "id5"]),
    q3: join("LEFT", "medium", "id2", ["id1", "id4", "id5"]),
    q4: join("INNER", "medium", "id5", ["id1", "id2", "id4"]),
    q5: join("INNER", "big", "id3", ["id1", "id2", "id4", "id5", "id6"]),
  },
};
