import type { Plan } from "../../plan/plan.js";
import {
  DEFAULT_CATALOG,
  DEFAULT_SCHEMA,
  type Namespace,
  parseTableName,
} from "../../session/catalog.js";
import type { Session } from "../../session/session.js";
import { sql } from "../../sql/load.js";

/** Runs SQL's INSERT, which checks the rows against the table and changes it only at the end. */
export async function writeTable(
  session: Session,
  rows: Plan,
  name: string,
  overwrite: boolean,
  signal?: AbortSignal,
): Promise<void> {
  const statement = `INSERT ${overwrite ? "OVERWRITE" : "INTO"} ${exactName(session, name)} SELECT * FROM $rows`;
  await sql().runScript(session, statement, new Map([["rows", { table: rows }]]), signal);
}

/** The table that a name means in the API, as SQL that can mean no other. */
function exactName({ catalogs }: Session, name: string): string {
  const given = parseTableName(name);
  const defaults = [DEFAULT_CATALOG, DEFAULT_SCHEMA].map((text) => ({ text, quoted: true }));
  const [catalog, schema, table] = [...defaults.slice(0, 3 - given.length), ...given];
  const spell = (space: Namespace<unknown>, part: typeof table): string => {
    space.get(part);
    return `"${(space.find(part) ?? part.text).replaceAll('"', '""')}"`;
  };
  const schemas = catalogs.get(catalog);
  return [spell(catalogs, catalog), spell(schemas, schema), spell(schemas.get(schema), table)].join(
    ".",
  );
}
