import { readdirSync } from "node:fs";
import { Table } from "apache-arrow";
import { SessionContext } from "fusebook";

const folder = new URL("../suites/", import.meta.url);

export function suiteNames() {
  return readdirSync(folder).map((file) => file.replace(/\.js$/, ""));
}

export function fixtureUrl(name) {
  return new URL(`../fixtures/${name}.json`, import.meta.url);
}

/** A suite's tables as Arrow, and its cases in their long form. */
export async function loadSuite(name) {
  const suite = await import(new URL(`${name}.js`, folder));
  const tables = {};
  for (const [table, spec] of Object.entries(suite.tables ?? {}))
    tables[table] = await toArrow(spec);
  const cases = Object.entries(suite.cases).map(([title, spec]) => ({
    title,
    ...(typeof spec === "function" ? { query: spec } : spec),
  }));
  return { tables, cases };
}

async function toArrow(spec) {
  if (spec instanceof Table) return spec;
  const ctx = new SessionContext({ batchSize: spec.batchRows });
  return ctx.fromColumns(spec.columns, { types: spec.types }).toArrowTable();
}
