import { type Batch, type Column, pooledColumn } from "../../columns/column.js";
import { PoolBuilder } from "../../columns/interner.js";
import { simplifyValidity } from "../../columns/validity.js";
import { fromValues } from "../../columns/values.js";
import { ExecutionError, quote } from "../../errors.js";
import { type Field, UTF8 } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { countBadRow, type Tally } from "../files/report.js";
import { normalizedColumn } from "../text/lookalikes.js";
import { loadRun, placeIn, type TextRun } from "../text/runs.js";
import { columnDecoder } from "./columns.js";
import { leaveEnvelope } from "./envelope.js";
import { objectReader, type ValueReader, valueReader } from "./readers.js";
import { type Framing, nextRecord, skipRecord } from "./records.js";
import { BATCH_ROWS, Scanner, TAGS } from "./scanner.js";
import { CLOSE_ARRAY, RecordError, Tokens } from "./tokens.js";

export interface JsonPiece {
  readonly run: TextRun;
  readonly framing: Framing;
  readonly fields: readonly (Field & { readonly isInferred: boolean })[];
  readonly projection: readonly number[];
  readonly refusesNewKeys: boolean;
  readonly skipBadRows: boolean;
  readonly normalizeText: boolean | undefined;
  readonly tally: Tally;
}

interface ColumnBuilder {
  readonly read: ValueReader;
  build(values: readonly Value[]): Column;
}

export function* readPiece(piece: JsonPiece): Generator<Batch> {
  for (const { length, columns } of readByScanner(piece) ?? readByTokens(piece))
    yield { length, columns: piece.normalizeText ? columns.map(normalizedColumn) : columns };
}

/** Undefined if anything is out of the ordinary, so that faults are met in order, and named. */
function readByScanner(piece: JsonPiece): Batch[] | undefined {
  const { run, framing, fields, projection, skipBadRows } = piece;
  const wanted = new Set(projection);
  const decoders = fields.map((field, k) =>
    wanted.has(k) || skipBadRows ? columnDecoder(field, field.isInferred) : undefined,
  );
  const children = fields.map(({ name }, k) => decoders[k] ?? { name, tags: TAGS });
  const scanner = new Scanner(run.length);
  if (!scanner.expect({ name: "", tags: [], children, isOpen: !piece.refusesNewKeys }))
    return undefined;
  loadRun(run, scanner.bytes);
  const batches: Batch[] = [];
  const tokens = new Tokens(scanner.bytes);
  try {
    for (
      let length = scanner.scan();
      length > 0;
      length = length < scanner.capacity ? 0 : scanner.scan()
    ) {
      const columns = decoders.map((decoder) => decoder?.decode(scanner));
      batches.push({ length, columns: projection.map((k) => columns[k] as Column) });
    }
    tokens.at = scanner.at;
    if (nextRecord(tokens, framing)) return undefined;
  } catch (error) {
    if (error instanceof RecordError) return undefined;
    throw error;
  }
  if (framing.isArray) checkArrayEnd(tokens, piece);
  return batches;
}

function* readByTokens(piece: JsonPiece): Generator<Batch> {
  const { run, framing, fields, projection, skipBadRows } = piece;
  const tokens = new Tokens(Buffer.allocUnsafeSlow(run.length));
  loadRun(run, tokens.bytes);
  const wanted = new Set(projection);
  // Which rows are skipped must not depend on which columns a query reads.
  const builders = fields.map(({ type, isInferred }, k): ColumnBuilder | undefined => {
    if (!wanted.has(k) && !skipBadRows) return undefined;
    return type.kind === "utf8"
      ? textBuilder(tokens)
      : { read: valueReader(type, isInferred), build: (values) => fromValues(type, values) };
  });
  const readRecord = objectReader(
    fields,
    builders.map((builder) => builder?.read),
    piece.refusesNewKeys,
  );
  const record: Value[] = fields.map(() => null);
  const columns = projection.map((): Value[] => []);
  let length = 0;
  for (let isDone = false; !isDone;) {
    const start = tokens.at;
    try {
      isDone = !nextRecord(tokens, framing);
      if (!isDone) {
        for (const position of projection) record[position] = null;
        readRecord(tokens, record);
        for (let k = 0; k < projection.length; k++) columns[k].push(record[projection[k]]);
        length++;
      }
    } catch (error) {
      if (!(error instanceof RecordError)) throw error;
      const canSkip = skipRecord(tokens, start, error, framing);
      // On a broken line, the parser may have run on into the next.
      const message = (): string =>
        describe(run, error, framing.isLines ? Math.min(error.offset, tokens.at) : error.offset);
      if (skipBadRows && canSkip) countBadRow(piece.tally, message);
      else
        throw new ExecutionError(
          message() + (canSkip ? " To leave such rows out, set skipBadRows: true." : ""),
        );
    }
    if (length === BATCH_ROWS || (isDone && length > 0)) {
      yield {
        length,
        columns: projection.map((position, k) =>
          (builders[position] as ColumnBuilder).build(columns[k].splice(0)),
        ),
      };
      length = 0;
    }
  }
  if (framing.isArray) checkArrayEnd(tokens, piece);
}

export function describe(run: TextRun, { path, message }: RecordError, offset: number): string {
  return `${placeIn(run, offset)}${path.length > 0 ? `, column ${quote(path.join("."))}` : ""}: ${message}.`;
}

function checkArrayEnd(tokens: Tokens, { run, framing: { depth } }: JsonPiece): void {
  const isClosed = tokens.peek() === CLOSE_ARRAY;
  try {
    if (isClosed) {
      tokens.at++;
      leaveEnvelope(tokens, depth);
    }
    if (isClosed === run.isLast && tokens.peek() === -1) return;
    if (isClosed && depth > 0)
      throw new RecordError(
        "more follows the first object, but records is for a file that has only one",
        tokens.at,
      );
    throw tokens.expected(isClosed ? "nothing after the array" : "]");
  } catch (error) {
    throw error instanceof RecordError
      ? new ExecutionError(describe(run, error, error.offset))
      : error;
  }
}

/** Its values are codes, so that no string is made for each. */
function textBuilder(tokens: Tokens): ColumnBuilder {
  const { bytes } = tokens;
  const strings = new PoolBuilder();
  return {
    read() {
      const kind = tokens.kind();
      if (kind === "null") return tokens.literal();
      const start = tokens.at;
      tokens.skipValue();
      if (kind !== "string") return strings.add(bytes, start, tokens.at);
      if (!tokens.hasEscapes) return strings.add(bytes, tokens.start, tokens.stop);
      const unescaped = Buffer.from(tokens.text());
      return strings.add(unescaped, 0, unescaped.length);
    },
    build(values) {
      const codes = new Int32Array(values.length);
      const valid = new Uint8Array(values.length);
      for (let row = 0; row < codes.length; row++) {
        if (values[row] === null) continue;
        codes[row] = values[row] as number;
        valid[row] = 1;
      }
      return pooledColumn(UTF8, codes, strings.flush(), simplifyValidity(valid));
    },
  };
}
