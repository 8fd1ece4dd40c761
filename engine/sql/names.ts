import { PlanError, quote, suggest } from "../errors.js";
import type { ExprNode } from "../expr/node.js";
import {
  ambiguousColumn,
  type Identifier,
  missingColumn,
  type PlanColumn,
  refTo,
} from "../expr/scope.js";
import type { TableName } from "../session/catalog.js";
import type { Columns, Context, Output, Scope } from "./context.js";
import type { Ident, ObjectName } from "./syntax/ast.js";
import { sqlString } from "./syntax/hints.js";
import { pointAt } from "./syntax/location.js";
import { tableParameterName } from "./syntax/script.js";
import { open, unsupportedVariant } from "./syntax/tree.js";

/** The name that an identifier gives to something new: in lower case, unless it is in quotes. */
export function nameOf(ident: Ident, { settings, parameters }: Context): string {
  const { value, quote_style } = ident;
  const parameter = tableParameterName(ident);
  if (parameter !== undefined && parameters.has(parameter)) {
    const problem = `The parameter $${parameter} is a DataFrame, so it can only be read in FROM.`;
    throw pointAt(ident, new PlanError(problem));
  }
  if (quote_style !== null || !settings.foldsNames) return value;
  return value.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** A DataFrame that is a parameter qualifies its columns by its name: `$orders.id`. */
export function withoutParameterMark(parts: readonly Ident[], context: Context): readonly Ident[] {
  return parts.length > 1 ? [unmarked(parts[0], context), ...parts.slice(1)] : parts;
}

function unmarked(ident: Ident, { parameters }: Context): Ident {
  const name = tableParameterName(ident);
  return name !== undefined && parameters.has(name) ? { value: name, quote_style: '"' } : ident;
}

export function partsOf(name: ObjectName): Ident[] {
  return name.map((part) => {
    const { tag, value } = open(part);
    if (tag !== "Identifier") throw unsupportedVariant(part, "A name made by a");
    return value;
  });
}

export function written(parts: readonly Ident[]): string {
  return parts.map((part) => part.value).join(".");
}

export function identifierOf(ident: Ident, context: Context): Identifier {
  return { text: nameOf(ident, context), quoted: ident.quote_style !== null };
}

/** `catalog.schema.table`, with the session's defaults for the parts that are left out. */
export function tableNameOf(parts: readonly Ident[], context: Context): TableName {
  if (parts.length > 3) {
    throw new PlanError(
      `${quote(written(parts))} is not a table name. Write table, schema.table or catalog.schema.table.`,
    );
  }
  const { catalog, schema } = context.settings;
  const defaults = [catalog, schema].map((text) => ({ text, quoted: true }));
  return [...defaults.slice(0, 3 - parts.length), ...parts.map((p) => identifierOf(p, context))];
}

type Fit = (name: string | null | undefined, ident: Ident) => boolean;

/** The ways in which a name can fit, in the order that they are tried. */
function fits(context: Context): Fit[] {
  const folded: Fit = (name, ident) => name === nameOf(ident, context);
  if (!context.settings.foldsNames) return [folded];
  return [
    folded,
    (name, ident) => name === ident.value || folded(name, ident),
    (name, { value, quote_style }) =>
      quote_style === null ? name?.toLowerCase() === value.toLowerCase() : name === value,
  ];
}

/** The items that the identifier names best. */
export function findNamed<T extends { readonly name: string }>(
  items: readonly T[],
  ident: Ident,
  context: Context,
): T[] {
  for (const fit of fits(context)) {
    const found = items.filter(({ name }) => fit(name, ident));
    if (found.length > 0) return found;
  }
  return [];
}

/** The one column of that name. */
export function columnNamed(
  columns: readonly PlanColumn[],
  ident: Ident,
  context: Context,
): PlanColumn {
  const found = findNamed(columns, ident, context);
  if (found.length === 1) return found[0];
  const error = found.length ? ambiguous([ident], found) : missingColumn(ident.value, columns);
  throw pointAt(ident, error);
}

/** The columns of the table that `parts` name. */
export function columnsOfTable(
  columns: Columns,
  parts: readonly Ident[],
  context: Context,
): PlanColumn[] {
  for (const fit of fits(context)) {
    const found = columns.qualified.filter((column) => isFrom(column, parts, fit, context));
    if (found.length > 0) return found;
  }
  return [];
}

/** Like `columnsOfTable`, but the table must be there. */
export function tableColumns(parts: readonly Ident[], { columns, context }: Scope): PlanColumn[] {
  const table = parts.map((part) => unmarked(part, context));
  const found = columnsOfTable(columns, table, context);
  if (found.length > 0) return found;
  const tables = columns.qualified.flatMap(({ qualifier }) => qualifier ?? []);
  const name = written(parts);
  throw new PlanError(`FROM has no table named ${quote(name)}.${suggest(name, tables)}`);
}

function isFrom(column: PlanColumn, table: readonly Ident[], fit: Fit, context: Context): boolean {
  const path = [...(context.homes.get(column.id) ?? []), column.qualifier];
  return table.every((part, k) => fit(path[path.length - table.length + k], part));
}

export interface Resolved {
  readonly expr: ExprNode;
  /** The parts after the column's name, which are fields of a struct. */
  readonly fields: readonly Ident[];
}

/** What a dotted name means: a lambda's parameter, an output, or a column here or further out. */
export function resolveName(parts: readonly Ident[], scope: Scope): Resolved {
  const { context, columns, outputs = [] } = scope;
  const fields = parts.slice(1);
  for (const fit of fits(context)) {
    const variable = scope.variables?.findLast(({ label }) => fit(label, parts[0]));
    if (variable) return { expr: variable, fields };
    const own = (): Resolved | undefined => findColumn(columns, parts, fit, context);
    const output = (): Resolved | undefined => findOutput(outputs, parts, fit);
    const near =
      scope.outputsFirst && fields.length === 0 ? (output() ?? own()) : (own() ?? output());
    const argument = context.macroArguments?.find(({ name }) => fit(name, parts[0]));
    if (argument && near && near.fields.length === fields.length) {
      throw new PlanError(
        `${quote(argument.name)} is both a parameter of the macro and a column. Rename the parameter, or write $${argument.name} for it and the table before the column.`,
      );
    }
    if (near) return near;
    if (argument) return { expr: argument.value, fields };
    for (const outer of context.outer) {
      const found = findColumn(outer, parts, fit, context);
      if (found) return found;
    }
  }
  const known = [...columns.qualified, ...context.outer.flatMap((outer) => outer.qualified)];
  const candidates = [...new Set([...known, ...outputs.map(({ column }) => column)])];
  const missing = missingColumn(written(parts), candidates);
  const [first] = parts;
  // A parameter that stands for a table is refused as that, even where no column was compared.
  nameOf(first, context);
  const spaced = candidates.find(({ name }) => name.startsWith(`${first.value} `));
  if (spaced && !first.quote_style) {
    throw new PlanError(
      `${missing.message} A name with a space goes in double quotes: ${quote(spaced.name)}.`,
    );
  }
  if (parts.length > 1 || first.quote_style !== '"') throw missing;
  throw new PlanError(`${missing.message} Text goes in single quotes: ${sqlString(first.value)}.`);
}

function findOutput(
  outputs: readonly Output[],
  [first, ...fields]: readonly Ident[],
  fit: Fit,
): Resolved | undefined {
  const named = outputs.filter(({ column }) => fit(column.name, first));
  const aliases = named.filter(({ column }) => column.qualifier === null);
  const found = aliases.length > 0 ? aliases : named;
  if (found.length <= 1) return found[0] && { expr: found[0].expr, fields };
  throw ambiguous(
    [first],
    found.map(({ column }) => column),
  );
}

/** The longest run of parts that names a table wins: `a.b` is a table's column before a field. */
function findColumn(
  columns: Columns,
  parts: readonly Ident[],
  fit: Fit,
  context: Context,
): Resolved | undefined {
  for (let length = Math.min(parts.length - 1, 3); length >= 0; length--) {
    const table = parts.slice(0, length);
    const found = (length > 0 ? columns.qualified : columns.visible).filter(
      (column) => fit(column.name, parts[length]) && isFrom(column, table, fit, context),
    );
    if (found.length > 1) throw ambiguous(parts.slice(0, length + 1), found);
    if (found.length === 1) return { expr: refTo(found[0]), fields: parts.slice(length + 1) };
  }
  return undefined;
}

function ambiguous(parts: readonly Ident[], found: readonly PlanColumn[]): PlanError {
  return ambiguousColumn(
    written(parts),
    found,
    "Give the tables, or the columns, aliases that differ.",
  );
}
