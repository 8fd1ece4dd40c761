import { Zip, ZipDeflate } from "fflate";
import { checkFlag, checkString } from "../../arguments.js";
import type { Batch } from "../../columns/column.js";
import { reader } from "../../columns/values.js";
import { ExecutionError, PlanError, quote } from "../../errors.js";
import { columnLetters, SHEET_COLUMNS, SHEET_ROWS } from "../../sources/excel/options.js";
import type { Field } from "../../types/data-type.js";
import type { Chunk, Encoder, Writer } from "../encoder.js";
import type { ExcelWriteOptions } from "../options.js";
import { type CellWriter, cellWriter, textCell } from "./cells.js";
import { fixedParts, SHEET_END, SHEET_PART, sheetStart, STYLE } from "./parts.js";

const FLUSH_CHARACTERS = 2 ** 18;
/** What the reader takes. */
const MOST_BYTES = 2 ** 31;

export const writer: Writer<ExcelWriteOptions> = {
  options: ["sheet", "hasHeader"],
  isText: false,
  prepare({ sheet = "Sheet1", hasHeader }, { fields, warn }) {
    if (!/^(?!')[^\\/?*[\]:\p{Cc}]{1,31}(?<!')$/u.test(checkString("sheet", sheet))) {
      throw new PlanError(
        `A sheet's name has 1 to 31 characters, none of \\ / ? * [ ] : and no apostrophe at an end, but got ${quote(sheet)}.`,
      );
    }
    if (fields.length > SHEET_COLUMNS) throw new PlanError("A sheet holds at most 16,384 columns.");
    const cells = fields.map((field) => cellWriter(field, warn));
    const withHeader = checkFlag("hasHeader", hasHeader, true);
    return () => new WorkbookEncoder(sheet, fields, cells, withHeader);
  },
};

/** Strings are written in their cells and not in a shared table, so that nothing piles up. */
class WorkbookEncoder implements Encoder {
  private readonly packed: Uint8Array[] = [];
  private readonly zip = new Zip((error, bytes) => {
    if (error) throw error;
    this.packed.push(bytes);
  });
  private readonly sheet: ZipDeflate;
  private readonly letters: readonly string[];
  private xml: string;
  private rows = 0;
  private bytes = 0;

  constructor(
    name: string,
    fields: readonly Field[],
    private readonly cells: readonly CellWriter[],
    hasHeader: boolean,
  ) {
    for (const [part, xml] of fixedParts(name)) this.addPart(part).push(Buffer.from(xml), true);
    this.sheet = this.addPart(SHEET_PART);
    this.letters = fields.map((_, k) => columnLetters(k));
    this.xml = sheetStart(fields.map(widthOf), hasHeader);
    if (hasHeader) this.addRow((k) => textCell(fields[k].name, fields[k].name, STYLE.header));
  }

  *write({ length, columns }: Batch): Generator<Chunk> {
    if (this.rows + length > SHEET_ROWS)
      throw new ExecutionError(
        "A sheet holds at most 1,048,576 rows. Write CSV or Parquet, or set partitionBy.",
      );
    const readers = columns.map(reader);
    for (let row = 0; row < length; row++) {
      this.addRow((k) => {
        const value = readers[k](row);
        return value === null ? undefined : this.cells[k](value);
      });
      if (this.xml.length > FLUSH_CHARACTERS) yield* this.takeChunks(false);
    }
  }

  *finish(): Generator<Chunk> {
    this.xml += SHEET_END;
    yield* this.takeChunks(true);
  }

  private addRow(cellAt: (column: number) => string | undefined): void {
    const number = ++this.rows;
    let xml = `<row r="${number}">`;
    for (let k = 0; k < this.letters.length; k++) {
      const cell = cellAt(k);
      if (cell) xml += `<c r="${this.letters[k]}${number}"${cell}`;
    }
    this.xml += `${xml}</row>`;
  }

  private addPart(name: string): ZipDeflate {
    const part = new ZipDeflate(name, { level: 2 });
    // A fixed time, so that the same rows give the same bytes.
    part.mtime = new Date(2000, 0, 1);
    this.zip.add(part);
    return part;
  }

  private takeChunks(isLast: boolean): Chunk[] {
    const bytes = Buffer.from(this.xml);
    if ((this.bytes += bytes.length) > MOST_BYTES)
      throw new ExecutionError(
        "A sheet holds at most 2 GiB before compression. Write CSV or Parquet.",
      );
    this.xml = "";
    this.sheet.push(bytes, isLast);
    if (isLast) this.zip.end();
    return this.packed.splice(0);
  }
}

/** In characters. A date in too narrow a column shows as ####. */
function widthOf({ name, type }: Field): number {
  const least = type.kind === "timestamp" || type.kind === "utf8" ? 20 : 12;
  return Math.min(Math.max(least, name.length + 2), 60);
}
