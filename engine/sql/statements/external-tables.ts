import { PlanError } from "../../errors.js";
import { newColumn } from "../../expr/scope.js";
import { scan } from "../../plan/basic.js";
import { openSource } from "../../sources/open.js";
import { fixedTarget, maskSecrets } from "../../storage/locate.js";
import type { TableSource } from "../../tables/table-source.js";
import { UTF8 } from "../../types/data-type.js";
import { relationOf } from "../context.js";
import { columnNamed, nameOf } from "../names.js";
import { bindExpr } from "../recursion.js";
import type { CreateExternalTable } from "../syntax/statement-ast.js";
import { refuseOthers } from "../syntax/tree.js";
import { create, CREATION } from "./catalog-changes.js";
import { fileOptions, formatOf, tableFormatOf } from "./file-options.js";
import { isNewFolder } from "./file-writes.js";
import type { Run } from "./run.js";
import { declareColumns, declareKeys, define } from "./table-definition.js";

export function createExternalTable(
  { table, file, orderings, isUnbounded }: CreateExternalTable,
  run: Run,
): Promise<void> {
  refuseOthers(table, [...CREATION, "constraints"], "CREATE EXTERNAL TABLE");
  return create(table, run, (name) => {
    if (tableFormatOf(file)) return lakehouseTable({ table, file, orderings }, run);
    const format = formatOf(file) ?? "csv";
    const columns = declareColumns(table, run);
    const declared = columns.map(({ name, type }) => newColumn(name, type));
    const partitions = file.partitionedBy.map((ident) =>
      columns.length > 0 ? columnNamed(declared, ident, run) : newColumn(nameOf(ident, run), UTF8),
    );
    const stored = declared.filter((column) => !partitions.includes(column));
    const { stores } = run.session;
    const path = isNewFolder(stores.locate(file.path)) ? `${file.path}/` : file.path;
    const input = file.morePaths.length > 0 ? [path, ...file.morePaths] : path;
    const { binaryAsString, ...given } = fileOptions(file, format, "read");
    const options = {
      // A file ends, so all that is left of UNBOUNDED is that a stream has no header by default.
      ...(isUnbounded && format === "csv" && { hasHeader: false }),
      ...given,
      ...(stored.length > 0 && { schema: stored }),
      ...(partitions.length > 0 && { partitionColumns: partitions }),
    };
    let source = openSource(stores, format, input, options);
    if (binaryAsString && stored.length === 0) {
      const binary = source.fields.filter(({ type }) => type.kind === "binary");
      const types = Object.fromEntries(binary.map(({ name }) => [name, "Utf8"]));
      source = openSource(stores, format, input, { ...options, types });
    }

    // WITH ORDER promises an order that DataFusion could use to skip a sort. Here it is only checked.
    const scope = {
      context: run,
      columns: relationOf(scan(source, name)),
      clause: "WITH ORDER",
      allows: [],
    };
    for (const { expr } of orderings) bindExpr(expr, scope);

    const keys = declareKeys(table, source.fields, run);
    const external = { file: { ...file, path: fixedTarget(path) }, text: maskSecrets(run.text) };
    return { kind: "table", source: define(source, { columns, keys, external }) };
  });
}

function lakehouseTable(
  { table, file, orderings }: Pick<CreateExternalTable, "table" | "file" | "orderings">,
  run: Run,
): { kind: "table"; source: TableSource } {
  const extras = [declareColumns(table, run), file.partitionedBy, file.morePaths, orderings];
  if (extras.some((clause) => clause.length > 0)) {
    throw new PlanError(
      "A Delta Lake or Iceberg table describes itself. Give only STORED AS, one LOCATION and OPTIONS.",
    );
  }
  const options = Object.fromEntries(
    [...file.options].map(([name, value]) => {
      const key = name.replace(/^format\./, "");
      return [key, key === "version" && /^\d+$/.test(value) ? Number(value) : value];
    }),
  );
  const source = openSource(run.session.stores, tableFormatOf(file), file.path, options);
  const keys = declareKeys(table, source.fields, run);
  const external = { file: { ...file, path: fixedTarget(file.path) }, text: maskSecrets(run.text) };
  return { kind: "table", source: define(source, { columns: [], keys, external }) };
}
