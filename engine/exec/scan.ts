import { sliceBatch } from "../columns/take.js";
import type { Physical } from "../planner/physical-plan.js";
import { MIN_ROWS_IN_PIECES } from "../planner/physical-plan.js";
import { MemorySource } from "../tables/memory.js";
import type { Piece, PieceReader, ScanRequest, TableSource } from "../tables/table-source.js";
import type { BatchStream, OperatorContext, Pipeline, Pipelines, Source } from "./context.js";
import { readMeter } from "./metrics.js";
import { Routine } from "./parallel/stage.js";
import { iteratorOf, streamOf } from "./pipeline.js";

export async function* runScan(
  { node, source, runtimeFilters }: Physical<"scan">,
  context: OperatorContext,
): Pipelines {
  const { projection, limit } = node;
  const filters = [...node.filters];
  const steps: Pipeline["steps"][number][] = [];
  for (const { filter, positions, dropsRows } of runtimeFilters) {
    const known = context.query.keyFilters.get(filter);
    known?.tests.forEach((tests, k) => {
      if (positions[k] >= 0)
        filters.push(...tests.map((test) => ({ ...test, column: projection[positions[k]] })));
    });
    if (known && dropsRows) steps.push(known.step(positions));
  }
  const request = {
    projection,
    filters,
    limit,
    batchSize: context.batchSize,
    signal: context.signal,
  };
  const rows = Math.min(source.estimatedRows ?? 0, limit ?? Infinity);
  const isLarge = limit === null && rows >= Math.min(MIN_ROWS_IN_PIECES, context.sizes.blockRows);
  const pieces = isLarge ? source.pieces?.(request) : null;
  if (!pieces) return yield { ...streamOf(batchesOf(source, request), rows, context), steps };
  const inMemory = source instanceof MemorySource;
  const before = readMeter(context.meter).rows;
  yield {
    source: context.stage(pieceSource, null, { isTrivial: inMemory }),
    tasks: iteratorOf(pieces),
    steps,
    rows,
    scan: {
      rowsPerPiece: inMemory ? source.batches[0].length : undefined,
      rowsRead: () => readMeter(context.meter).rows - before,
    },
  };
}

async function* batchesOf(source: TableSource, request: ScanRequest): BatchStream {
  let remaining = request.limit ?? Infinity;
  for await (const batch of source.scan(request)) {
    yield sliceBatch(batch, 0, Math.min(batch.length, remaining));
    if ((remaining -= batch.length) <= 0) return;
  }
}

export const pieceSource = new Routine(
  import.meta.url,
  "pieceSource",
  (): Source<Piece> => readPiece,
);

async function* readPiece({ reader, input }: Piece): BatchStream {
  yield* ((await import(reader)) as PieceReader).readPiece(input);
}
