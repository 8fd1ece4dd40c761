import { randomBytes } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { mkdir, readdir, rename, rm } from "node:fs/promises";
import { extname, join, relative } from "node:path";
import type { Batch } from "../../columns/column.js";
import { PlanError, quote } from "../../errors.js";
import type { Plan } from "../../plan/plan.js";
import { Query } from "../../session/query.js";
import { writeFormat } from "../../sinks/write.js";
import { localPath } from "../../sources/files/listing.js";
import { formatOfPath } from "../../sources/open.js";
import { columnNamed } from "../names.js";
import { planQuery } from "../recursion.js";
import type { CopyTo, FileClauses } from "../syntax/statement-ast.js";
import { fileOptions, formatOf } from "./file-options.js";
import type { Run } from "./run.js";

/** Throws if the batch may not be written. */
type Check = (batch: Batch) => void;

function write(plan: Plan, file: FileClauses, run: Run, check?: Check): Promise<number> {
  const format = formatOf(file) ?? formatOfPath(file.path);
  if (!format) {
    throw new PlanError(
      `No extension tells the format of ${quote(file.path)}. Add STORED AS and one.`,
    );
  }
  const { session, signal } = run;
  const partitionBy = file.partitionedBy.map((name) => columnNamed(plan.columns, name, run).name);
  const options = { ...fileOptions(file, format, "write"), partitionBy, signal };
  async function* batches(): AsyncGenerator<Batch> {
    for await (const batch of new Query(session, plan, signal).stream())
      yield (check?.(batch), batch);
  }
  return writeFormat(format, plan.columns, batches(), file.path, options);
}

/** As in DataFusion, a path that is not there yet and has no extension is a folder. */
export function withFolderSlash(path: string): string {
  const isNew = !statSync(path, { throwIfNoEntry: false });
  return isNew && extname(path) === "" && !/[/\\*]$/.test(path) ? `${path}/` : path;
}

function isFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? /[/\\]$/.test(path);
}

/** A file is replaced. A folder keeps what it has, and gains files. */
export function copyTo({ query, file }: CopyTo, run: Run): Promise<number> {
  const plan = planQuery(query, run);
  const path = withFolderSlash(localPath(file.path));
  const hasFolder = isFolder(path) && existsSync(path);
  return (hasFolder ? addFiles : write)(plan, { ...file, path }, run);
}

export function appendToFolder(
  rows: Plan,
  file: FileClauses,
  run: Run,
  check: Check,
): Promise<number> {
  if (isFolder(file.path)) return addFiles(rows, file, run, check);
  throw new PlanError(
    `INSERT adds a file, so the table's LOCATION must be a folder, which ${quote(file.path)} is not.`,
  );
}

let lastStamp = 0;

/** The files are written out of sight, and moved in once all are whole. */
async function addFiles(rows: Plan, file: FileClauses, run: Run, check?: Check): Promise<number> {
  // Files are read in the order of their names, so later rows come later.
  lastStamp = Math.max(Date.now(), lastStamp + 1);
  const name = `part-${lastStamp}-${randomBytes(4).toString("hex")}`;
  const draft = join(file.path, `.${name}`);
  try {
    const count = await write(rows, { ...file, path: `${draft}/` }, run, check);
    const entries = count > 0 ? await readdir(draft, { recursive: true, withFileTypes: true }) : [];
    for (const entry of entries.filter((each) => each.isFile())) {
      const folder = join(file.path, relative(draft, entry.parentPath));
      await mkdir(folder, { recursive: true });
      await rename(
        join(entry.parentPath, entry.name),
        join(folder, entry.name.replace(/^[^.]*/, name)),
      );
    }
    return count;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}
