import { PlanError, quote } from "../../errors.js";
import { defaultName } from "../../expr/name.js";
import { type ExprNode, typeOf } from "../../expr/node.js";
import { newColumn, type PlanColumn, qualifiedName, refTo } from "../../expr/scope.js";
import { ilike } from "../../functions/operators/index.js";
import type { Output, Scope } from "../context.js";
import { apply } from "../expr/build.js";
import { text } from "../expr/literals.js";
import {
  columnNamed,
  columnsOfTable,
  findNamed,
  nameOf,
  partsOf,
  tableColumns,
  written,
} from "../names.js";
import { bindExpr, bindNamed, withoutAliases } from "../recursion.js";
import type { Expr, Ident, SelectItem, Wildcard } from "../syntax/ast.js";
import { at, pointAt } from "../syntax/location.js";
import { open, refuseOthers, unsupported, unsupportedVariant, variant } from "../syntax/tree.js";
import { columnSetOf, matching } from "./column-sets.js";
import { spreadFields } from "./unnest.js";

export function bindSelectList(items: readonly SelectItem[], scope: Scope): Output[] {
  const outputs: Output[] = [];
  const names = new Map<string, PlanColumn[]>();
  for (const item of items) {
    for (const output of at(item, () => bindItem(item, scope))) {
      const { column } = output;
      const twins = names.get(column.name) ?? [];
      // Two tables may bring columns of one name, but the list itself adds no clash.
      const clashes = (twin: PlanColumn): boolean =>
        twin === column || !isInput(twin, scope) || !isInput(column, scope);
      const isRepeated = twins.some(clashes);
      if (isRepeated && !scope.context.ignoresNames) {
        const problem = `Two columns are named ${quote(qualifiedName(column))}. Give one of them another name with AS.`;
        throw pointAt(item, new PlanError(problem));
      }
      names.set(column.name, [...twins, column]);
      outputs.push(isRepeated ? computed(output.expr, column.name) : output);
    }
  }
  return outputs;
}

function isInput(column: PlanColumn, { columns }: Scope): boolean {
  return columns.qualified.includes(column) || columns.visible.includes(column);
}

export function passing(column: PlanColumn): Output {
  return { expr: refTo(column), column };
}

function computed(expr: ExprNode, name: string): Output {
  return { expr: withoutAliases(expr), column: newColumn(name, typeOf(expr)) };
}

function bindItem(item: SelectItem, scope: Scope): Output[] {
  const { tag, value } = open(item);
  switch (tag) {
    case "UnnamedExpr":
      return bindRepeated(value, null, scope);
    case "ExprWithAlias":
      return bindRepeated(value.expr, value.alias, scope);
    case "Wildcard":
      return expand(scope.columns.visible, value, scope);
    case "QualifiedWildcard": {
      const table = variant(value[0], "ObjectName");
      if (!table) throw unsupportedVariant(value[0], ".* after an");
      return expand(tableColumns(partsOf(table), scope), value[1], scope);
    }
    default:
      throw unsupportedVariant(item, "In a select list,");
  }
}

/** With COLUMNS, each result has its column's name, which is `\0` in an alias. */
function bindRepeated(node: Expr, alias: Ident | null, scope: Scope): Output[] {
  const { visible } = scope.columns;
  const set = columnSetOf(node, scope, (options) => without(visible, options, scope));
  if (!set) return bindOutputs(node, alias, scope);
  return set.map((chosen) => {
    const expr = bindNamed(node, { ...scope, chosen });
    if (!alias && expr.kind === "ref" && expr.id === chosen.id) return passing(chosen);
    const name = alias ? nameOf(alias, scope.context) : "\\0";
    if (/\\[1-9]/.test(name)) throw unsupported("A pattern's group in the alias of COLUMNS");
    return computed(expr, name.split("\\0").join(chosen.name));
  });
}

export function bindOutputs(node: Expr, alias: Ident | null, scope: Scope): Output[] {
  const expr = bindNamed(node, scope);
  const fields = spreadFields(expr);
  if (fields[0] !== expr) return fields.map((field) => computed(field, defaultName(field)));
  if (alias) return [computed(expr, nameOf(alias, scope.context))];
  if (expr.kind !== "ref") return [computed(expr, defaultName(expr))];
  const isIt = ({ id }: PlanColumn): boolean => id === expr.id;
  const own = scope.columns.qualified.find(isIt) ?? scope.columns.visible.find(isIt);
  const outer = scope.context.outer.flatMap((columns) => columns.qualified).find(isIt);
  return [own ? { expr, column: own } : computed(expr, outer?.name ?? expr.label)];
}

function expand(columns: readonly PlanColumn[], options: Wildcard, scope: Scope): Output[] {
  const planned = ["opt_ilike", "opt_exclude", "opt_except", "opt_replace", "opt_rename"];
  refuseOthers(options, planned, "a wildcard");
  const { context } = scope;
  const pattern = options.opt_ilike?.pattern;
  const rest = without(columns, options, scope);
  const kept =
    pattern === undefined
      ? rest
      : matching(rest, pattern, scope, (name) => apply(scope, ilike, name, text(pattern)));
  const outputs = kept.map(passing);
  for (const { expr, column_name } of options.opt_replace?.items ?? []) {
    const column = columnNamed(kept, column_name, context);
    outputs[kept.indexOf(column)] = computed(bindExpr(expr, scope), column.name);
  }
  for (const { ident, alias } of options.opt_rename
    ? [open(options.opt_rename).value].flat()
    : []) {
    const position = kept.indexOf(columnNamed(kept, ident, context));
    outputs[position] = computed(outputs[position].expr, nameOf(alias, context));
  }
  return outputs;
}

function without(
  columns: readonly PlanColumn[],
  { opt_exclude, opt_except }: Wildcard,
  { context }: Scope,
): PlanColumn[] {
  const exclude = opt_exclude && open(opt_exclude);
  const names = [
    ...(exclude ? (exclude.tag === "Single" ? [exclude.value] : exclude.value) : []).map(partsOf),
    ...(opt_except ? [opt_except.first_element, ...opt_except.additional_elements] : []).map(
      (n) => [n],
    ),
  ];
  const dropped = new Set<PlanColumn>();
  for (const parts of names) {
    const [name, table] = [parts[parts.length - 1], parts.slice(0, -1)];
    const candidates = columnsOfTable({ visible: columns, qualified: columns }, table, context);
    const found = findNamed(candidates, name, context);
    for (const column of found.length > 0 ? found : [columnNamed(candidates, name, context)]) {
      if (dropped.has(column)) {
        throw pointAt(name, new PlanError(`${quote(written(parts))} is left out twice.`));
      }
      dropped.add(column);
    }
  }
  return columns.filter((column) => !dropped.has(column));
}
