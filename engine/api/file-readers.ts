import { scan } from "../plan/basic.js";
import { checkString } from "../arguments.js";
import { parseTableName } from "../session/catalog.js";
import type { Session } from "../session/session.js";
import { csvSource } from "../sources/csv/index.js";
import type { TableSource } from "../sources/table-source.js";
import { DataFrame } from "./dataframe.js";

/** The methods of a SessionContext that read files. */
export abstract class FileReaders {
  /** @internal */
  abstract readonly session: Session;

  /** A frame over a CSV file. */
  readCsv(path: string): DataFrame {
    return this.readSource(csvSource(path));
  }

  /** Names a CSV file as a table. */
  registerCsv(name: string, path: string): void {
    this.registerSource(name, csvSource(path));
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
