import { extname } from "node:path";
import type { Batch } from "../../columns/column.js";
import { PlanError, quote } from "../../errors.js";
import type { Plan } from "../../plan/plan.js";
import { Query } from "../../session/query.js";
import { type Target, writeFormat } from "../../sinks/write.js";
import { type FileFormat, formatOfPath } from "../../sources/open.js";
import type { Location } from "../../storage/store.js";
import type { Context } from "../context.js";
import { columnNamed } from "../names.js";
import { planQuery } from "../recursion.js";
import type { CopyTo, FileClauses } from "../syntax/statement-ast.js";
import { withCellFormats } from "./cell-formats.js";
import { fileOptions, formatOf, withSettings } from "./file-options.js";
import type { Run, Write } from "./run.js";

/** Throws if the batch may not be written. */
type Check = (batch: Batch) => void;

function formatFor(file: FileClauses, path: string): FileFormat {
  const format = formatOf(file) ?? formatOfPath(path);
  if (format) return format;
  throw new PlanError(`No extension tells the format of ${quote(path)}. Add STORED AS and one.`);
}

function write(
  plan: Plan,
  file: FileClauses,
  target: Target,
  run: Run,
  check?: Check,
): Promise<number> {
  const format = formatFor(file, target.path);
  const { session, signal } = run;
  const partitionBy = file.partitionedBy.map((name) => columnNamed(plan.columns, name, run).name);
  const { cells, ...given } = fileOptions(
    withSettings(file, format, run.settings),
    format,
    "write",
  );
  const rows = cells ? withCellFormats(plan, cells, partitionBy) : plan;
  const options = { ...given, partitionBy, signal };
  const written = { fields: rows.columns, ...new Query(session, rows, signal).forWriter(check) };
  return writeFormat(format, written, target, options);
}

/** As in DataFusion, a path that is not there yet and has no extension is a folder. */
export function isNewFolder({ store, path }: Location): boolean {
  return extname(path) === "" && !/[/\\*]$/.test(path) && !store.isFile(path);
}

/** A file is replaced. A folder keeps what it has, and gains files. */
export function planCopy({ query, file }: CopyTo, context: Context): Write {
  const rows = planQuery(query, context);
  formatFor(file, context.session.stores.locate(file.path).path);
  return { rows, apply: (run) => copy(rows, file, run) };
}

function copy(plan: Plan, file: FileClauses, run: Run): Promise<number> {
  const location = run.session.stores.locate(file.path);
  const { store } = location;
  const path = isNewFolder(location) ? `${location.path}/` : location.path;
  const isFolder = store.isFolder(path) || (file.partitionedBy.length > 0 && !store.isFile(path));
  return write(plan, file, { store, path, adds: isFolder && store.find(path) === "folder" }, run);
}

export function appendToFolder(
  rows: Plan,
  file: FileClauses,
  run: Run,
  check: Check,
): Promise<number> {
  if (file.morePaths.length > 0) {
    throw new PlanError("INSERT adds a file, so the table must have one LOCATION.");
  }
  const { store, path } = run.session.stores.locate(file.path);
  if (/[/\\]$/.test(path) || store.isFolder(path))
    return write(rows, file, { store, path, adds: true }, run, check);
  throw new PlanError(
    `INSERT adds a file, so the table's LOCATION must be a folder, which ${quote(path)} is not.`,
  );
}
