import { PlanError } from "../../errors.js";
import { boundCall } from "../../expr/bind.js";
import { refTo } from "../../expr/scope.js";
import { equal, ilike } from "../../functions/operators/index.js";
import { filter } from "../../plan/basic.js";
import type { Plan } from "../../plan/plan.js";
import { pick } from "../../plan/project.js";
import { typeName } from "../../types/type-name.js";
import type { Context } from "../context.js";
import { text } from "../expr/literals.js";
import { partsOf, tableNameOf, written } from "../names.js";
import { readTable } from "../query/tables.js";
import { tableOf } from "../query/values.js";
import type { Ident, ObjectName } from "../syntax/ast.js";
import type { Statements } from "../syntax/statement-ast.js";
import { open, refuseOthers, unsupported, unsupportedVariant } from "../syntax/tree.js";
import {
  columnRows,
  type Entry,
  fieldsNamed,
  informationView,
  readInformation,
  viewRow,
} from "./information-schema.js";
import { listSettings, settingName } from "./settings.js";
import { declaredColumns } from "./table-definition.js";

export function showSetting(words: readonly Ident[], context: Context): Plan {
  const isVerbose = words.length > 1 && /^verbose$/i.test(words[words.length - 1].value);
  const name = written(isVerbose ? words.slice(0, -1) : words);
  const all = readInformation("df_settings", context);
  const isListed = ([key]: readonly unknown[]): boolean => key === settingName(name);
  if (!/^all$/i.test(name) && !listSettings(context.session).some(isListed)) {
    throw unsupported(
      `The setting ${name}`,
      "It tunes DataFusion's own operators, and has no value here.",
    );
  }
  const rows = /^all$/i.test(name)
    ? all
    : filter(all, boundCall(equal, [refTo(all.columns[0]), text(settingName(name))]));
  return isVerbose ? rows : pick(rows, rows.columns.slice(0, 2));
}

export function showTables(node: Statements["ShowTables"], context: Context): Plan {
  refuseOthers(node, [], "SHOW TABLES");
  return readInformation("tables", context);
}

export function showFunctions(node: Statements["ShowFunctions"], context: Context): Plan {
  const all = readInformation("routines", context);
  if (!node.filter) return all;
  const { tag, value } = open(node.filter);
  if (tag !== "Like" && tag !== "ILike") throw unsupportedVariant(node.filter, "SHOW FUNCTIONS");
  return filter(all, boundCall(ilike, [refTo(all.columns[0]), text(value)]));
}

export function showColumns(node: Statements["ShowColumns"], context: Context): Plan {
  refuseOthers(node.show_options, ["show_in"], "SHOW COLUMNS");
  const name = node.show_options.show_in?.parent_name;
  if (!name) throw new PlanError("SHOW COLUMNS needs FROM and a table.");
  const all = tableOf(informationView("columns").fields, columnRows(entryOf(name, context)));
  return node.full || node.extended
    ? all
    : pick(
        all,
        [0, 1, 2, 3, 7, 6].map((k) => all.columns[k]),
      );
}

export function showCreate(
  { obj_type, obj_name }: Statements["ShowCreate"],
  context: Context,
): Plan {
  if (obj_type !== "Table" && obj_type !== "View")
    throw unsupported(`SHOW CREATE ${obj_type.toUpperCase()}`);
  return tableOf(informationView("views").fields, [viewRow(entryOf(obj_name, context))]);
}

function entryOf(name: ObjectName, context: Context): Entry {
  const path = tableNameOf(partsOf(name), context);
  const { schema, table } = context.session.catalogs.locate(path);
  const relation = schema.get(table);
  return { path: [path[0].text, path[1].text, schema.find(table) ?? table.text], relation };
}

export function describeTable(node: Statements["ExplainTable"], context: Context): Plan {
  refuseOthers(node, ["describe_alias", "table_name"], "DESCRIBE");
  return describePlan(readTable(partsOf(node.table_name), context));
}

export function describePlan(plan: Plan): Plan {
  const declared = plan.kind === "scan" ? declaredColumns(plan.source) : [];
  return tableOf(
    fieldsNamed("column_name data_type is_nullable"),
    plan.columns.map(({ name, type }, k) => [
      name,
      typeName(type),
      declared[k]?.required ? "NO" : "YES",
    ]),
  );
}
