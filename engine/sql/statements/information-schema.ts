import { PlanError, quote, suggest } from "../../errors.js";
import type { FunctionKind } from "../../functions/registry.js";
import type { Plan } from "../../plan/plan.js";
import type { Relation, TableName } from "../../session/catalog.js";
import type { Session } from "../../session/session.js";
import { type DataType, type Field, UINT64, UTF8 } from "../../types/data-type.js";
import { typeName } from "../../types/type-name.js";
import type { Value } from "../../types/value.js";
import type { Context } from "../context.js";
import { PARAMETERS } from "../expr/arguments.js";
import { tableOf } from "../query/values.js";
import { sqlState } from "../state.js";
import { listSettings } from "./settings.js";
import { declaredColumns, definitionOf } from "./table-definition.js";

const SCHEMA = "information_schema";

export interface Entry {
  /** Its catalog, schema and name. */
  readonly path: readonly string[];
  readonly relation: Relation;
}

/** Fields by name. All hold text but those marked with `#`, which hold counts. */
export function fieldsNamed(names: string): Field[] {
  return names
    .split(" ")
    .map((name) => ({ name: name.replace("#", ""), type: name.startsWith("#") ? UINT64 : UTF8 }));
}

const PATH = "table_catalog table_schema table_name";

interface View {
  readonly fields: readonly Field[];
  rows(session: Session): Value[][];
}

const VIEWS: Readonly<Record<string, View>> = {
  tables: {
    fields: fieldsNamed(`${PATH} table_type`),
    rows: (session) => [
      ...entries(session).map(({ path, relation }) => [
        ...path,
        relation.kind === "view" ? "VIEW" : "BASE TABLE",
      ]),
      ...session.catalogs.names.flatMap((catalog) =>
        Object.keys(VIEWS).map((name) => [catalog, SCHEMA, name, "VIEW"]),
      ),
    ],
  },
  views: {
    fields: fieldsNamed(`${PATH} definition`),
    rows: (session) => entries(session).map(viewRow),
  },
  columns: {
    fields: fieldsNamed(
      `${PATH} column_name #ordinal_position column_default is_nullable data_type ` +
        "#character_maximum_length #character_octet_length #numeric_precision " +
        "#numeric_precision_radix #numeric_scale #datetime_precision interval_type",
    ),
    rows: (session) => entries(session).flatMap(columnRows),
  },
  df_settings: { fields: fieldsNamed("name value description"), rows: listSettings },
  schemata: {
    fields: fieldsNamed(
      "catalog_name schema_name schema_owner default_character_set_catalog " +
        "default_character_set_schema default_character_set_name sql_path",
    ),
    rows: ({ catalogs }) =>
      [...catalogs.entries].flatMap(([catalog, { names }]) =>
        names.map((schema) => [catalog, schema, null, null, null, null, null]),
      ),
  },
  parameters: {
    fields: fieldsNamed("specific_name #ordinal_position parameter_mode parameter_name"),
    rows: () =>
      [...PARAMETERS].flatMap(([fn, names]) => names.map((name, k) => [fn, k + 1, "IN", name])),
  },
  routines: {
    fields: fieldsNamed("routine_name function_type"),
    rows: (session) => [
      ...(["scalar", "aggregate", "window", "table"] satisfies FunctionKind[]).flatMap((kind) =>
        session.functions.names(kind).map((name) => [name, kind.toUpperCase()]),
      ),
      ...[...sqlState(session).macros.keys()].map((name) => [name, "MACRO"]),
    ],
  },
};

export function informationView(name: string): View {
  if (Object.hasOwn(VIEWS, name)) return VIEWS[name];
  throw new PlanError(
    `${SCHEMA} has no table named ${quote(name)}.${suggest(name, Object.keys(VIEWS))}`,
  );
}

export function readInformation(name: string, { session, settings }: Context): Plan {
  if (!settings.informationSchema) {
    throw new PlanError(
      `${SCHEMA} is off. Turn it on with SET datafusion.catalog.${SCHEMA} = true.`,
    );
  }
  const { fields, rows } = informationView(name);
  return tableOf(fields, rows(session), name);
}

/** The catalog as it is now, if the name points into information_schema. */
export function informationTable([, schema, table]: TableName, context: Context): Plan | undefined {
  return schema.text === SCHEMA ? readInformation(table.text, context) : undefined;
}

function entries({ catalogs }: Session): Entry[] {
  return [...catalogs.entries].flatMap(([catalog, schemas]) =>
    [...schemas.entries].flatMap(([schema, tables]) =>
      [...tables.entries].map(([name, relation]) => ({ path: [catalog, schema, name], relation })),
    ),
  );
}

export function viewRow({ path, relation }: Entry): Value[] {
  const text =
    relation.kind === "view" ? relation.definition : definitionOf(relation.source)?.external?.text;
  return [...path, text ?? null];
}

export function columnRows({ path, relation }: Entry): Value[][] {
  const columns: readonly (Field & { required?: boolean })[] =
    relation.kind === "view" ? relation.plan.columns : declaredColumns(relation.source);
  return columns.map(({ name, type, required }, position) => [
    ...[...path, name, position, null, required ? "NO" : "YES", typeName(type), null],
    type.kind === "utf8" || type.kind === "binary" ? 2 ** 31 - 1 : null,
    ...precisionOf(type),
    null,
    null,
  ]);
}

/** Digits, their base, and how many follow the point. */
function precisionOf(type: DataType): Value[] {
  if (type.kind === "decimal") return [type.precision, 10, type.scale < 0 ? null : type.scale];
  if (type.kind === "int") return [type.bits, 2, null];
  if (type.kind === "float") return [{ 16: 11, 32: 24, 64: 53 }[type.bits], 2, null];
  return [null, null, null];
}
