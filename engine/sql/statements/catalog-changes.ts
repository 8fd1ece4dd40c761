import { listNames, PlanError, quote } from "../../errors.js";
import type { Identifier } from "../../expr/scope.js";
import { type Namespace, newCatalog, newSchema, type Relation } from "../../session/catalog.js";
import { MemorySource } from "../../tables/memory.js";
import type { Context } from "../context.js";
import { identifierOf, partsOf, tableNameOf, written } from "../names.js";
import { renamed } from "../query/aliases.js";
import { planQuery } from "../recursion.js";
import type { Ident, ObjectName } from "../syntax/ast.js";
import { at } from "../syntax/location.js";
import type { CreateTable, CreateView, Drop, Statements } from "../syntax/statement-ast.js";
import { refuseOthers, unsupported, unsupportedVariant, variant } from "../syntax/tree.js";
import { checkRequired, rowsFor } from "./row-changes.js";
import { collect, type Run } from "./run.js";
import { declareColumns, declareKeys, define } from "./table-definition.js";

type Creation = Pick<CreateTable, "name" | "or_replace" | "if_not_exists">;

export const CREATION = ["name", "or_replace", "if_not_exists", "columns", "temporary"];

/** Enters what `make` gives in the catalog. Nothing changes unless that succeeds. */
export async function create(
  node: Creation,
  run: Run,
  make: (name: string) => Relation | Promise<Relation>,
): Promise<void> {
  const parts = partsOf(node.name);
  const { schema, table } = at(parts, () => run.session.catalogs.locate(tableNameOf(parts, run)));
  const isWanted = (): boolean =>
    at(parts, () => {
      if (!schema.entries.has(table.text)) return true;
      if (node.or_replace !== node.if_not_exists) return node.or_replace;
      const help = node.or_replace
        ? "OR REPLACE and IF NOT EXISTS disagree on what to do."
        : "Write CREATE OR REPLACE to replace it.";
      throw new PlanError(`${quote(written(parts))} exists already. ${help}`);
    });
  if (!isWanted()) return;
  const relation = await make(table.text);
  // Another statement may have taken the name while the rows were read.
  if (isWanted()) schema.entries.set(table.text, relation);
}

export function createTable(node: CreateTable, run: Run): Promise<void> {
  refuseOthers(node, [...CREATION, "constraints", "query"], "CREATE TABLE");
  return create(node, run, async (name) => {
    const columns = declareColumns(node, run);
    const { query } = node;
    const rows =
      query && (columns.length > 0 ? rowsFor(columns, query, run) : planQuery(query, run));
    const named = columns.length === 0 && rows ? renamed(rows, name, [], run).columns : columns;
    const fields = named.map(({ name, type }) => ({ name, type }));
    const keys = declareKeys(node, fields, run);
    const batches = rows ? await collect(rows, run) : [];
    for (const batch of batches) checkRequired(columns, batch);
    return { kind: "table", source: define(new MemorySource(fields, batches), { columns, keys }) };
  });
}

export function createView(node: CreateView, run: Run): Promise<void> {
  refuseOthers(node, [...CREATION, "query"], "CREATE VIEW");
  return create(node, run, (name) => {
    const plan = renamed(planQuery(node.query, run), name, node.columns, run);
    return { kind: "view", plan, definition: run.text };
  });
}

export function createSchema(node: Statements["CreateSchema"], context: Context): void {
  refuseOthers(node, ["schema_name", "if_not_exists"], "CREATE SCHEMA");
  const name = variant(node.schema_name, "Simple");
  if (!name) throw unsupported("AUTHORIZATION in CREATE SCHEMA");
  const { within, last } = locateSchema(name, context);
  add(within, last, newSchema(), node.if_not_exists);
}

export function createCatalog(node: Statements["CreateDatabase"], context: Context): void {
  refuseOthers(node, ["db_name", "if_not_exists"], "CREATE DATABASE");
  const [name] = partsUpTo(1, node.db_name, "database");
  add(context.session.catalogs, identifierOf(name, context), newCatalog(), node.if_not_exists);
}

function add<T>(names: Namespace<T>, { text }: Identifier, entry: T, ifMissing: boolean): void {
  if (!names.entries.has(text)) names.entries.set(text, entry);
  else if (!ifMissing) throw new PlanError(`${quote(text)} exists already.`);
}

function partsUpTo(most: number, name: ObjectName, noun: string): Ident[] {
  const parts = partsOf(name);
  if (parts.length <= most) return parts;
  throw new PlanError(`${quote(written(parts))} has too many parts for the name of a ${noun}.`);
}

function locateSchema(
  name: ObjectName,
  context: Context,
): { within: Namespace<Namespace<Relation>>; last: Identifier } {
  const [last, catalog = { text: context.settings.catalog, quoted: true }] = partsUpTo(
    2,
    name,
    "schema",
  )
    .map((part) => identifierOf(part, context))
    .reverse();
  return { within: context.session.catalogs.get(catalog), last };
}

export function drop(node: Drop, context: Context): void {
  refuseOthers(node, ["object_type", "if_exists", "names", "cascade", "restrict"], "DROP");
  const plan = { Table: dropRelation, View: dropRelation, Schema: dropSchema }[node.object_type];
  if (!plan) throw unsupportedVariant(node.object_type, "DROP");
  // Every name is checked before any is dropped.
  const removals = node.names.map((name) => at(name, () => plan(name, node, context)));
  for (const remove of removals) remove?.();
}

type Removal = (() => unknown) | undefined;

function dropRelation(name: ObjectName, node: Drop, context: Context): Removal {
  const { catalogs } = context.session;
  const path = tableNameOf(partsOf(name), context);
  if (node.if_exists && !catalogs.lookUpTable(path)) return undefined;
  const { schema, table } = catalogs.locate(path);
  const { kind } = schema.get(table);
  if (kind === node.object_type.toLowerCase()) return () => schema.remove(table);
  if (node.if_exists) return undefined;
  throw new PlanError(`${quote(table.text)} is a ${kind}. Write DROP ${kind.toUpperCase()}.`);
}

function dropSchema(name: ObjectName, node: Drop, context: Context): Removal {
  const { within, last } = locateSchema(name, context);
  if (node.if_exists && !within.lookUp(last)) return undefined;
  const { names } = within.get(last);
  if (names.length === 0 || node.cascade) return () => within.remove(last);
  throw new PlanError(
    `The schema ${quote(last.text)} still holds ${listNames(names)}. Add CASCADE to drop them too.`,
  );
}
