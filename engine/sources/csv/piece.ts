import type { Batch } from "../../columns/column.js";
import { takeBatch } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { ExecutionError, quote } from "../../errors.js";
import { parseTimestamp } from "../../cast/parse-temporal.js";
import { typeName } from "../../types/type-name.js";
import { excerpt } from "../files/input-file.js";
import { countBadRow, type Tally } from "../files/report.js";
import { normalizedColumn } from "../text/lookalikes.js";
import { beforeFooter, loadRun, placeIn, type TextRun } from "../text/runs.js";
import { Block, type BlockSource, type RaggedRow, type RowShape } from "./block.js";
import type { ColumnSpec } from "./column-spec.js";
import { orderOptions } from "./date-format.js";
import { DATE_ORDERS, toIso } from "./dates.js";
import { decodeColumn } from "./decoders.js";
import type { Dialect } from "./dialect.js";

export interface CsvPiece {
  readonly run: TextRun;
  readonly dialect: Dialect;
  readonly shape: RowShape;
  /** The columns to decode. Those that are not `isWanted` only decide which rows are bad. */
  readonly columns: readonly { position: number; spec: ColumnSpec; isWanted: boolean }[];
  readonly nullValues: readonly string[] | null;
  readonly skipBadRows: boolean;
  readonly normalizeText: boolean | undefined;
  /** How many of the file's last lines are no rows. */
  readonly footerLines: number;
  readonly tally: Tally;
}

interface Problem {
  readonly offset: number;
  /** Starts with the punctuation that follows the line's number. */
  describe(): string;
}

export function readPiece(piece: CsvPiece): Batch[] {
  const { run, dialect, shape, columns, nullValues, tally } = piece;
  const block = new Block(textOf(piece), run.isLast ? "file" : "cut", dialect);
  const { emptyRows, ragged } = block.selectRows(shape);
  const problems = ragged.map((row) => raggedRow(block, row, shape.width));
  let good: Uint8Array | undefined;
  const decoded = columns.map(({ position, spec }) => {
    block.selectColumn(position);
    return decodeColumn(block, spec, nullValues, (row) => {
      good ??= new Uint8Array(block.length).fill(1);
      if (good[row]) problems.push(badValue(block.offsetOf(row, position), block.text(row), spec));
      good[row] = 0;
    });
  });
  report(piece, problems);
  if (block.isUnfinished) {
    throw new ExecutionError(
      `${placeIn(run, block.end)}: a quote opens and never closes, so the file may be truncated. If its quotes are ordinary text, set quote: null.`,
    );
  }
  Atomics.add(tally.emptyRows, 0, emptyRows);
  const wanted = decoded.filter((_, k) => columns[k].isWanted);
  const batch = {
    length: block.length,
    columns: piece.normalizeText ? wanted.map(normalizedColumn) : wanted,
  };
  return [good ? takeBatch(batch, rowsWhere(good)) : batch];
}

function textOf({ run, footerLines }: CsvPiece): BlockSource {
  if (!run.isLast || footerLines === 0)
    return { length: run.length, fill: (target: Buffer) => loadRun(run, target) };
  const text = Buffer.allocUnsafe(run.length);
  loadRun(run, text);
  return text.subarray(0, beforeFooter(text, footerLines));
}

function report({ run, skipBadRows, tally }: CsvPiece, problems: Problem[]): void {
  for (const problem of problems.sort((a, b) => a.offset - b.offset)) {
    const message = (): string => placeIn(run, problem.offset) + problem.describe();
    if (!skipBadRows)
      throw new ExecutionError(`${message()} To leave such rows out, set skipBadRows: true.`);
    countBadRow(tally, message);
  }
}

function raggedRow({ bytes }: Block, { offset, end, fields }: RaggedRow, width: number): Problem {
  const describe = (): string => {
    const text = excerpt(bytes.toString("utf8", offset, Math.min(end, offset + 400)));
    const remedy =
      fields < width
        ? "To fill short rows with nulls, set truncatedRows: true."
        : "Quote the values that hold the delimiter, or set delimiter or skipRows.";
    return `: the row ${text} has ${fields} field${fields === 1 ? "" : "s"}, but the table has ${width} column${width === 1 ? "" : "s"}. ${remedy}`;
  };
  return { offset, describe };
}

function badValue(offset: number, text: string, spec: ColumnSpec): Problem {
  const describe = (): string => {
    const origin = spec.isInferred ? ", the type that samples of the file gave" : "";
    return `, column ${quote(spec.name)}: ${excerpt(text)} does not fit ${typeName(spec.type)}${origin}. ${remedyFor(text, spec)}`;
  };
  return { offset, describe };
}

function remedyFor(text: string, { name, type, dateSystem }: ColumnSpec): string {
  let wider = type.kind === "int" && /^-?\d+[.,]\d+$/.test(text) ? "Float64" : "Utf8";
  if (type.kind === "date" || type.kind === "timestamp") {
    const orders = DATE_ORDERS.filter((order) => toIso(text, order));
    if (/^\d{5}([.,]\d+)?$/.test(text) && !dateSystem)
      return `If it is a spreadsheet's date, set serialDates: [${quote(name)}].`;
    if (!toIso(text, null) && orders.length > 0) return `Set ${orderOptions(orders)}.`;
    if (parseTimestamp(toIso(text, null) ?? "", "s", null) !== undefined) wider = "Timestamp(us)";
  }
  return `Set types: { ${quote(name)}: "${wider}" }, or list the value in nullValues.`;
}
