import { checkChoice } from "../arguments.js";
import { optimizeForSql } from "../optimizer/index.js";
import type { Plan } from "../plan/plan.js";
import { DEFAULT_CATALOG, DEFAULT_SCHEMA } from "../session/catalog.js";
import type { Session } from "../session/session.js";
import type { TableSource } from "../tables/table-source.js";
import type { Dialect, SqlDialect } from "./dialect.js";
import { DataFusion } from "./dialects/datafusion.js";
import { DuckDb } from "./dialects/duckdb.js";
import { Postgres } from "./dialects/postgres.js";
import { Spark } from "./dialects/spark.js";
import { writeQuery } from "./query.js";
import type { Table } from "./relations/context.js";

const DIALECTS: Readonly<Record<SqlDialect, Dialect>> = {
  datafusion: new DataFusion(),
  duckdb: new DuckDb(),
  postgres: new Postgres(),
  spark: new Spark(),
};

/** A frame's query, over the tables by the names that they have in its session. */
export function toSql(session: Session, plan: Plan, name: SqlDialect): string {
  const dialect = DIALECTS[checkChoice("The dialect", name, Object.keys(DIALECTS) as SqlDialect[])];
  if (plan.columns.length === 0) dialect.refuse("A frame with no columns");
  const tables = registeredTables(session);
  const { settings } = session;
  return writeQuery(
    { dialect, settings, findTable: (source) => tables.get(source) },
    optimizeForSql(plan, settings),
  );
}

function registeredTables({ catalogs }: Session): Map<TableSource, Table> {
  const tables = new Map<TableSource, Table>();
  for (const [catalog, schemas] of catalogs.entries) {
    for (const [schema, relations] of schemas.entries) {
      const implied = catalog !== DEFAULT_CATALOG ? 0 : schema !== DEFAULT_SCHEMA ? 1 : 2;
      for (const [table, relation] of relations.entries) {
        if (relation.kind !== "table") continue;
        tables.set(relation.source, { name: [catalog, schema, table].slice(implied) });
      }
    }
  }
  return tables;
}
