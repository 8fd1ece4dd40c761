import { currentHost } from "../../renderers/host.js";
import { isPlainObject } from "../arguments.js";
import { nodesOf, type Plan } from "../plan/plan.js";
import { countRows, remoteWrite } from "../session/remote.js";
import type { WriteOptions } from "../sinks/options.js";
import type { FileTable } from "../sources/files/file-table.js";
import type { FileReport } from "../sources/files/report.js";
import type { FileFormat } from "../sources/open.js";
import type { TableSource } from "../tables/table-source.js";
import type { DataFrame } from "./dataframe.js";

/** Streams the rows, and replaces what is at the path only once that has succeeded. */
export function writeFiles(
  frame: DataFrame,
  format: FileFormat,
  path: string | URL,
  options?: WriteOptions,
): Promise<number> {
  const run = async (): Promise<number> => {
    const signal = isPlainObject(options) ? (options as WriteOptions).signal : undefined;
    const remote = remoteWrite(frame.plan, frame.session.settings, { format, path, options });
    const query = frame.query("A writer", { signal }, remote);
    if (remote) return countRows(await query.collect());
    const { writeFormat } = await import("../sinks/write.js");
    const target = frame.session.stores.locate(path);
    return writeFormat(
      format,
      { fields: frame.plan.columns, ...query.forWriter() },
      target,
      options,
    );
  };
  const written = run();
  // A cell stays open until the file is whole, so that a missing `await` does no harm.
  currentHost()?.track(written);
  return written;
}

export function fileReports(root: Plan): FileReport[] {
  const sources = new Set(
    nodesOf(root).flatMap((plan) => (plan.kind === "scan" ? [plan.source] : [])),
  );
  return [...sources].filter(isFileTable).map((source) => source.report());
}

function isFileTable(source: TableSource): source is FileTable {
  return "report" in source;
}
