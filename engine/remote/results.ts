import { RecordBatchReader } from "apache-arrow";
import type { Batch, Column } from "../columns/column.js";
import { fromArrowBatch } from "../convert/from-arrow.js";
import { castColumn } from "../cast/index.js";
import type { DataType } from "../types/data-type.js";
import { SparkError } from "./errors.js";
import type { ExecuteResponse } from "./protocol.js";
import { wireType } from "./types.js";
import { sameType, typeName } from "../types/type-name.js";

function damaged(problem: string, cause?: unknown): SparkError {
  return new SparkError(`Spark's result is damaged: ${problem}.`, { cause });
}

/** The batches in a query's responses, with these types. Every row is accounted for. */
export async function* readBatches(
  responses: AsyncIterable<ExecuteResponse>,
  types: readonly DataType[],
): AsyncGenerator<Batch> {
  let chunks: Uint8Array[] = [];
  let rows = 0;
  for await (const { arrowBatch } of responses) {
    if (!arrowBatch) continue;
    const { rowCount = 0, startOffset = rows, chunkIndex = 0, numChunksInBatch = 1 } = arrowBatch;
    if (startOffset !== rows) throw damaged(`a batch starts at row ${startOffset}, not ${rows}`);
    if (chunkIndex !== chunks.length)
      throw damaged(`part ${chunks.length + 1} of a batch is missing`);
    if (chunks.push(arrowBatch.data ?? new Uint8Array(0)) < numChunksInBatch) continue;

    const batches = decode(chunks);
    const found = batches.reduce((total, batch) => total + batch.length, 0);
    if (found !== rowCount) throw damaged(`a batch of ${rowCount} rows holds ${found}`);
    [chunks, rows] = [[], rows + found];
    for (const { length, columns } of batches) {
      if (columns.length !== types.length)
        throw damaged(`it has ${columns.length} columns, not ${types.length}`);
      yield { length, columns: columns.map((column, k) => restore(column, types[k])) };
    }
  }
  if (chunks.length > 0) throw damaged("it ends in the middle of a batch");
}

function decode(chunks: readonly Uint8Array[]): Batch[] {
  try {
    // A copy, since Arrow's arrays must be aligned and a message's bytes are not.
    const bytes = new Uint8Array(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    return RecordBatchReader.from(bytes)
      .readAll()
      .filter((batch) => batch.numRows > 0)
      .map(fromArrowBatch);
  } catch (cause) {
    throw damaged(`a batch cannot be read as Arrow (${(cause as Error).message})`, cause);
  }
}

/** From the type that Spark holds it in. Any other type would be converted into wrong values. */
function restore(column: Column, type: DataType): Column {
  if (sameType(column.type, wireType(type))) return castColumn(column, type);
  throw new SparkError(
    `Spark gave a column of ${typeName(column.type)} where ${typeName(type)} was expected. If a table has changed, read it again.`,
  );
}
