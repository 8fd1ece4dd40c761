import { checkString } from "../arguments.js";
import { scan } from "../plan/basic.js";
import { parseTableName } from "../session/catalog.js";
import type { Session } from "../session/session.js";
import type { CsvReadOptions } from "../sources/csv/options.js";
import type { FileInput } from "../sources/files/listing.js";
import type { ReadOptions, TextReadOptions } from "../sources/files/options.js";
import { type FileFormat, openSource } from "../sources/open.js";
import { providerSource, type TableProvider } from "../sources/provider.js";
import type { TableSource } from "../tables/table-source.js";
import { DataFrame } from "./dataframe.js";

/**
 * The methods of a SessionContext that read files. Each finds the columns at once, from a bounded
 * part of the data; the rows are read by each query that needs them.
 */
export abstract class FileReaders {
  /** @internal */
  abstract readonly session: Session;

  /** A frame over CSV, whose delimiter, encoding and types are detected. */
  readCsv(input: FileInput, options?: CsvReadOptions): DataFrame {
    return this.readSource(this.open("csv", input, options));
  }

  /** Names as a table what `readCsv` would read. */
  registerCsv(name: string, input: FileInput, options?: CsvReadOptions): void {
    this.registerSource(name, this.open("csv", input, options));
  }

  /** A frame over JSON objects: one a line, or the items of an array. */
  readJson(input: FileInput, options?: TextReadOptions): DataFrame {
    return this.readSource(this.open("json", input, options));
  }

  /** Names as a table what `readJson` would read. */
  registerJson(name: string, input: FileInput, options?: TextReadOptions): void {
    this.registerSource(name, this.open("json", input, options));
  }

  /** A frame over Parquet. Queries read only the columns and row groups that they need. */
  readParquet(input: FileInput, options?: ReadOptions): DataFrame {
    return this.readSource(this.open("parquet", input, options));
  }

  /** Names as a table what `readParquet` would read. */
  registerParquet(name: string, input: FileInput, options?: ReadOptions): void {
    this.registerSource(name, this.open("parquet", input, options));
  }

  /** A frame over Arrow IPC: the file format, also called Feather, or the stream format. */
  readArrow(input: FileInput, options?: ReadOptions): DataFrame {
    return this.readSource(this.open("arrow", input, options));
  }

  /** Names as a table what `readArrow` would read. */
  registerArrow(name: string, input: FileInput, options?: ReadOptions): void {
    this.registerSource(name, this.open("arrow", input, options));
  }

  /** A frame over Avro container files. */
  readAvro(input: FileInput, options?: ReadOptions): DataFrame {
    return this.readSource(this.open("avro", input, options));
  }

  /** Names as a table what `readAvro` would read. */
  registerAvro(name: string, input: FileInput, options?: ReadOptions): void {
    this.registerSource(name, this.open("avro", input, options));
  }

  /** A frame over files in the format that their extension names, with that format's options. */
  readFile(input: FileInput, options?: CsvReadOptions): DataFrame {
    return this.readSource(this.open(undefined, input, options));
  }

  /** A frame over a source of one's own. */
  readTable(provider: TableProvider): DataFrame {
    return this.readSource(providerSource(provider));
  }

  /** Names a source of one's own, or a query, as a table. */
  registerTable(name: string, table: TableProvider | DataFrame): void {
    if (!(table instanceof DataFrame)) return this.registerSource(name, providerSource(table));
    const parsed = parseTableName(checkString("A table's name", name));
    this.session.catalogs.register(parsed, { kind: "view", plan: table.plan });
  }

  private open(format: FileFormat | undefined, input: FileInput, options?: object): TableSource {
    return openSource(this.session.stores, format, input, options);
  }

  /** @internal */
  protected readSource(source: TableSource): DataFrame {
    return new DataFrame(this.session, scan(source));
  }

  /** @internal */
  protected registerSource(name: string, source: TableSource): void {
    const table = parseTableName(checkString("A table's name", name));
    this.session.catalogs.register(table, { kind: "table", source });
  }
}
