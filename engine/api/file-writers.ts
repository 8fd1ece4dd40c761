import { currentHost } from "../../renderers/host.js";
import { isPlainObject } from "../arguments.js";
import { inputsOf, type Plan } from "../plan/plan.js";
import { countRows, remoteWrite } from "../session/remote.js";
import type {
  ArrowWriteOptions,
  CsvWriteOptions,
  JsonWriteOptions,
  ParquetWriteOptions,
  WriteOptions,
} from "../sinks/options.js";
import type { FileTable } from "../sources/files/file-table.js";
import type { FileReport } from "../sources/files/report.js";
import type { FileFormat } from "../sources/open.js";
import type { TableSource } from "../tables/table-source.js";
import { FrameActions } from "./frame-actions.js";

/**
 * The methods of a DataFrame that concern files. The writers stream, give the number of rows, and
 * replace what is at the path only once they have succeeded. A frame on Spark is written there, as a
 * new folder.
 */
export abstract class FileWriters extends FrameActions {
  /** Writes CSV, with a header. Null is an empty field, and the empty string is `""`. */
  writeCsv(path: string | URL, options?: CsvWriteOptions): Promise<number> {
    return this.write("csv", path, options);
  }

  /** Writes JSON, one object a line. */
  writeJson(path: string | URL, options?: JsonWriteOptions): Promise<number> {
    return this.write("json", path, options);
  }

  /** Writes Parquet, with statistics, compressed with Zstandard. */
  writeParquet(path: string | URL, options?: ParquetWriteOptions): Promise<number> {
    return this.write("parquet", path, options);
  }

  /** Writes an Arrow IPC file, which is also Feather. It holds every type. */
  writeArrow(path: string | URL, options?: ArrowWriteOptions): Promise<number> {
    return this.write("arrow", path, options);
  }

  /** For each table of files that this frame reads: what was detected, and what was skipped. */
  fileReports(): FileReport[] {
    const plans = new Set<Plan>([this.plan]);
    for (const plan of plans) for (const input of inputsOf(plan)) plans.add(input);
    const sources = new Set(
      [...plans].flatMap((plan) => (plan.kind === "scan" ? [plan.source] : [])),
    );
    return [...sources].filter(isFileTable).map((source) => source.report());
  }

  private write(format: FileFormat, path: string | URL, options?: WriteOptions): Promise<number> {
    const run = async (): Promise<number> => {
      const signal = isPlainObject(options) ? (options as WriteOptions).signal : undefined;
      const remote = remoteWrite(this.plan, this.session.settings, { format, path, options });
      const query = this.query("A writer", { signal }, remote);
      if (remote) return countRows(await query.collect());
      const { writeFormat } = await import("../sinks/write.js");
      const target = this.session.stores.locate(path);
      return writeFormat(format, this.plan.columns, query.stream(), target, options);
    };
    const written = run();
    // A cell stays open until the file is whole, so that a missing `await` does no harm.
    currentHost()?.track(written);
    return written;
  }
}

function isFileTable(source: TableSource): source is FileTable {
  return "report" in source;
}
