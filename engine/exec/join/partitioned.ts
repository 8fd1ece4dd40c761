import type { Physical } from "../../planner/physical-plan.js";
import { type DataType, INT64 } from "../../types/data-type.js";
import { BLOCKING_ROWS, type OperatorContext, type Pipelines, type Source } from "../context.js";
import { type Account, Reservation } from "../memory.js";
import { Routine } from "../parallel/stage.js";
import { inPositionOrder } from "../sort/ranges.js";
import { readBatches, readSpan, type Span, spilledBytes, type Stored } from "../store/blocks.js";
import { RowStore } from "../store/row-store.js";
import { byHash, hashRounds } from "../store/split.js";
import { buildTable, localBuilder } from "./build.js";
import { Prober, settledRows, settleMatches, tracksBuildRows } from "./probe.js";
import type { JoinSide, JoinSpec } from "./table.js";

/** The id of the column of positions, on both sides. An output takes the probe row's if it has one. */
const POSITION = Number.MAX_SAFE_INTEGER;

interface Setup {
  readonly build: Stored;
  readonly probe: Stored;
  readonly spec: JoinSpec;
  readonly buildTypes: readonly DataType[];
  readonly outputTypes: readonly DataType[];
  readonly account: Account;
}

/**
 * For a build side that does not fit in memory. Both sides are divided by hash, and each pair of
 * partitions is joined alone. The rows' positions then give the order of a join that fitted.
 */
export async function* joinByPartition(
  plan: Physical<"join">,
  whole: JoinSpec,
  build: { readonly store: RowStore; readonly types: readonly DataType[] },
  probe: { open(): Pipelines },
  context: OperatorContext,
): Pipelines {
  const { isOrdered } = whole;
  const size = build.store.sizeOf(build.store.all);
  const [builds, probes] = [whole.build, whole.probe].map(
    ({ keys }) => new RowStore(context, byHash(keys, size, context), isOrdered),
  );
  await builds.fill([build.store.drain()]);
  build.store.release();
  await probes.fill(probe.open());
  // A build row that gives a row of its own comes after all the probe rows.
  if (isOrdered) builds.shiftPositions(probes.nextPosition);

  const numbered = (side: JoinSide): JoinSide => ({ ...side, layout: [...side.layout, POSITION] });
  const spec = isOrdered
    ? {
        ...whole,
        build: numbered(whole.build),
        probe: numbered(whole.probe),
        output: [...whole.output, POSITION],
      }
    : whole;
  const position = isOrdered ? [INT64] : [];
  const outputTypes = [...plan.node.columns.map(({ type }) => type), ...position];
  const shared = {
    spec,
    buildTypes: [...build.types, ...position],
    outputTypes,
    account: context.account,
  };
  const count = builds.nextPosition;

  async function* joined(): Pipelines {
    for await (const { stores, spans, rows, isOversized } of hashRounds(
      [builds, probes],
      1,
      context,
    )) {
      const setup = { ...shared, build: stores[0].stored, probe: stores[1].stored };
      const source = context.stage(partitionJoiner, setup, { evaluates: plan.node });
      yield {
        source,
        tasks: spans.values(),
        steps: [],
        rows,
        blocks: isOversized && rows > BLOCKING_ROWS,
      };
    }
  }
  yield* isOrdered ? inPositionOrder(joined(), whole.output.length, count, context) : joined();
}

export const partitionJoiner = new Routine(
  import.meta.url,
  "partitionJoiner",
  (setup: Setup, context): Source<Span> =>
    async function* (span) {
      const { spec, buildTypes, outputTypes } = setup;
      const { batchSize } = context;
      const memory = new Reservation(setup.account);
      try {
        memory.grow(spilledBytes(setup.build, span));
        const table = await buildTable(
          [...readSpan(setup.build, span)],
          buildTypes,
          spec,
          "hash",
          localBuilder(0, memory, context),
        );
        const prober = new Prober(table, spec, context);
        for (const batch of readBatches(setup.probe, span, batchSize)) yield* prober.probe(batch);
        if (!tracksBuildRows(spec)) return;
        settleMatches(table, spec);
        for (let start = 0; start < table.rows.length; start += batchSize)
          yield settledRows(
            table,
            spec,
            outputTypes,
            start,
            Math.min(start + batchSize, table.rows.length),
          );
      } finally {
        memory.resize(0);
      }
    },
);
