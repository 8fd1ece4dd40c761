import type { Batch } from "../../columns/column.js";
import { takeBatch } from "../../columns/take.js";
import { rowsWhere } from "../../columns/validity.js";
import { ExecutionError, quote } from "../../errors.js";
import { typeName } from "../../types/type-name.js";
import { excerpt } from "../files/input-file.js";
import { countBadRow, type Tally } from "../files/report.js";
import { loadRun, placeIn, type TextRun } from "../text/runs.js";
import { Block, type RaggedRow, type RowShape } from "./block.js";
import type { ColumnSpec } from "./column-spec.js";
import { toIso } from "./dates.js";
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
  readonly tally: Tally;
}

interface Problem {
  readonly offset: number;
  /** Starts with the punctuation that follows the line's number. */
  describe(): string;
}

export function readPiece(piece: CsvPiece): Batch[] {
  const { run, dialect, shape, columns, nullValues, tally } = piece;
  const source = { length: run.length, fill: (target: Buffer) => loadRun(run, target) };
  const block = new Block(source, run.isLast ? "file" : "cut", dialect);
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
  const batch = { length: block.length, columns: decoded.filter((_, k) => columns[k].isWanted) };
  return [good ? takeBatch(batch, rowsWhere(good)) : batch];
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

function badValue(offset: number, text: string, { name, type, isInferred }: ColumnSpec): Problem {
  const describe = (): string => {
    const origin = isInferred ? ", the type that samples of the file gave" : "";
    const isDate = type.kind === "date" || type.kind === "timestamp";
    const wider = type.kind === "int" && /^-?\d+[.,]\d+$/.test(text) ? "Float64" : "Utf8";
    const remedy =
      isDate && !toIso(text, null) && toIso(text, "dmy")
        ? 'Set dateOrder to "dmy" or "mdy".'
        : `Set types: { ${quote(name)}: "${wider}" }, or list the value in nullValues.`;
    return `, column ${quote(name)}: ${excerpt(text)} does not fit ${typeName(type)}${origin}. ${remedy}`;
  };
  return { offset, describe };
}
