import { PlanError, quote } from "../../errors.js";
import { castTo } from "../../expr/bind.js";
import { type ExprNode, literal } from "../../expr/node.js";
import { newColumn } from "../../expr/scope.js";
import type { TableSource } from "../../tables/table-source.js";
import type { Field } from "../../types/data-type.js";
import { constantScope, type Context } from "../context.js";
import { dataTypeOf } from "../expr/types.js";
import { columnNamed, nameOf } from "../names.js";
import { bindExpr } from "../recursion.js";
import { at } from "../syntax/location.js";
import type { ColumnDefinition, CreateTable, FileClauses } from "../syntax/statement-ast.js";
import { open, refuseOthers, unsupportedVariant, variant } from "../syntax/tree.js";

export interface DeclaredColumn extends Field {
  readonly required: boolean;
  /** What an INSERT that leaves the column out puts there. */
  readonly fallback: ExprNode;
}

/** What CREATE TABLE says of a table beyond its fields. */
export interface TableDefinition {
  readonly columns: readonly DeclaredColumn[];
  /** The positions of the columns of each PRIMARY KEY or UNIQUE. As in DataFusion, they are trusted. */
  readonly keys: readonly (readonly number[])[];
  readonly external?: { readonly file: FileClauses; readonly text: string };
}

const definitions = new WeakMap<TableSource, TableDefinition>();

export function define<T extends TableSource>(source: T, definition: TableDefinition): T {
  definitions.set(source, definition);
  return source;
}

export function definitionOf(source: TableSource): TableDefinition | undefined {
  return definitions.get(source);
}

export function declaredColumns(source: TableSource): readonly DeclaredColumn[] {
  const declared = definitionOf(source)?.columns ?? [];
  return source.fields.map(
    (field) => declared.find(({ name }) => name === field.name) ?? plain(field),
  );
}

function plain({ name, type }: Field): DeclaredColumn {
  return { name, type, required: false, fallback: literal(type, null) };
}

export function declareColumns(table: CreateTable, context: Context): DeclaredColumn[] {
  const names = new Set<string>();
  return table.columns.map((node) =>
    at(node, () => {
      const column = declareColumn(node, context);
      if (names.has(column.name))
        throw new PlanError(`Two columns are named ${quote(column.name)}.`);
      names.add(column.name);
      return column;
    }),
  );
}

function declareColumn(node: ColumnDefinition, context: Context): DeclaredColumn {
  let column = plain({
    name: nameOf(node.name, context),
    type: dataTypeOf(node.data_type, context),
  });
  for (const { option } of node.options) {
    const { tag, value } = open(option);
    if (tag === "NotNull") column = { ...column, required: true };
    else if (tag === "Default") {
      const fallback = castTo(bindExpr(value, constantScope(context, "DEFAULT")), column.type);
      column = { ...column, fallback };
    } else if (tag === "PrimaryKey" || tag === "Unique") refuseOthers(value, [], "a key");
    else if (tag !== "Null") throw unsupportedVariant(option, "The column option");
  }
  return column;
}

export function declareKeys(
  table: CreateTable,
  fields: readonly Field[],
  context: Context,
): number[][] {
  const columns = fields.map(({ name, type }) => newColumn(name, type));
  const inline = table.columns.flatMap(({ name, options }) =>
    options.some(({ option }) => variant(option, "PrimaryKey") ?? variant(option, "Unique"))
      ? [[name]]
      : [],
  );
  const listed = table.constraints.map((constraint) => {
    const { tag, value } = open(constraint);
    if (tag !== "PrimaryKey" && tag !== "Unique")
      throw unsupportedVariant(constraint, "The constraint");
    refuseOthers(value, ["name", "columns"], "a key");
    return value.columns.map(({ column }) => {
      const name = variant(column.expr, "Identifier");
      if (name) return name;
      throw new PlanError("A key is a list of column names.");
    });
  });
  return [...inline, ...listed].map((key) =>
    key.map((name) => columns.indexOf(columnNamed(columns, name, context))),
  );
}
