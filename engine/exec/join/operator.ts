import { byteSize } from "../../columns/column.js";
import { typeOf } from "../../expr/node.js";
import { idsOf, type JoinPlan } from "../../plan/plan.js";
import type { Physical } from "../../planner/physical-plan.js";
import type { DataType } from "../../types/data-type.js";
import type { OperatorContext, Pipelines, Source, Step } from "../context.js";
import { hasRoom, Reservation } from "../memory.js";
import { Routine } from "../parallel/stage.js";
import { withStep } from "../pipeline.js";
import { keyed } from "../steps.js";
import { readSpan, spilledBytes } from "../store/blocks.js";
import { SINGLE } from "../store/partitioning.js";
import { RowStore } from "../store/row-store.js";
import { buildTable, sharedBuilder } from "./build.js";
import { keyFilterOf } from "./key-filter.js";
import { joinByPartition } from "./partitioned.js";
import { keepsProbeRows, Prober, settledRows, settleMatches, tracksBuildRows } from "./probe.js";
import type { JoinSpec, JoinTable } from "./table.js";

/** A table and its index, with all else that the query holds, may take this share of the limit. */
const TABLE_SHARE = 0.7;
const INDEX_BYTES_A_ROW = 40;
/** A column of text holds less than this. */
const MAX_TEXT_BYTES = 2 ** 31;

/**
 * Builds a table of one side, once, and streams the other past it on all threads. Rows come in the
 * probe side's order, and then the build side's rows that only the end can settle.
 */
export async function* runJoin(plan: Physical<"join">, context: OperatorContext): Pipelines {
  const { node, inputs } = plan;
  const sides = (["left", "right"] as const).map((side, k) => {
    const { step, positions, layout } = keyed(
      node.keys.map((key) => key[side]),
      node[side],
      node,
      context,
    );
    return {
      layout,
      keys: positions,
      open: () => withStep(context.open(inputs[k]), step),
      types: typesOf(node, side),
      rows: inputs[k].rows,
    };
  });
  const [build, probe] = node.build === "left" ? sides : sides.toReversed();
  const spec: JoinSpec = {
    how: node.how,
    buildsLeft: node.build === "left",
    build: { layout: build.layout, keys: build.keys },
    probe: { layout: probe.layout, keys: probe.keys },
    nullsEqual: node.keys.map((key) => key.nullsEqual),
    filter: node.filter,
    ranges: plan.ranges,
    output: idsOf(node),
    isOrdered: plan.isOrdered,
  };
  const store = await new RowStore(context, SINGLE).fill(build.open());
  const { rows, bytes } = store.sizeOf(store.all);
  if (rows === 0 && !keepsProbeRows(spec)) return;
  const fits =
    !store.isSpilled && hasRoom(context.account, bytes + rows * INDEX_BYTES_A_ROW, TABLE_SHARE);
  const canSpill = node.keys.length > 0 && context.spillDirectory !== null && rows > 1;
  if (canSpill && (!fits || textBytes(store) >= MAX_TEXT_BYTES)) {
    return yield* joinByPartition(plan, spec, { store, types: build.types }, probe, context);
  }

  const memory = new Reservation(context.account);
  memory.grow(spilledBytes(store.stored, store.all));
  const batches = [...readSpan(store.stored, store.all)];
  store.release();
  memory.resize(bytes);
  const table = await buildTable(
    batches.splice(0),
    build.types,
    spec,
    plan.algorithm,
    sharedBuilder(rows, probe.rows, memory, context),
  );
  if (plan.runtimeFilter)
    context.query.keyFilters.set(plan.runtimeFilter, keyFilterOf(table, spec, context));
  try {
    yield* withStep(probe.open(), context.stage(joinProbe, { table, spec }, { evaluates: node }));
  } finally {
    if (plan.runtimeFilter) context.query.keyFilters.delete(plan.runtimeFilter);
  }
  if (!tracksBuildRows(spec)) return;
  settleMatches(table, spec);
  const size = context.sizes.blockRows;
  const setup = {
    table,
    spec: { ...spec, filter: null, ranges: null },
    types: node.columns.map(({ type }) => type),
    size,
  };
  const tasks = Array.from({ length: Math.ceil(rows / size) }, (_, k) => k * size);
  yield { source: context.stage(joinRemainder, setup), tasks: tasks.values(), steps: [], rows };
}

/** The types of a side's columns, and then of its computed keys. */
function typesOf(node: JoinPlan, side: "left" | "right"): DataType[] {
  const computed = node.keys.map((key) => key[side]).filter((key) => key.kind !== "ref");
  return [...node[side].columns.map(({ type }) => type), ...computed.map(typeOf)];
}

/** The size of the largest column of text. */
function textBytes({ stored }: RowStore): number {
  const sizes: number[] = [];
  for (const { place } of stored.blocks) {
    if ("batch" in place)
      place.batch.columns.forEach(
        (column, k) =>
          (sizes[k] = (sizes[k] ?? 0) + (column.layout === "pooled" ? byteSize(column) : 0)),
      );
  }
  return Math.max(0, ...sizes);
}

export const joinProbe = new Routine(
  import.meta.url,
  "joinProbe",
  (setup: { table: JoinTable; spec: JoinSpec }, context): Step => {
    const prober = new Prober(setup.table, setup.spec, context);
    return (rows) => prober.probe(rows);
  },
);

export const joinRemainder = new Routine(
  import.meta.url,
  "joinRemainder",
  (
    {
      table,
      spec,
      types,
      size,
    }: { table: JoinTable; spec: JoinSpec; types: DataType[]; size: number },
    { batchSize },
  ): Source<number> =>
    function* (first) {
      const end = Math.min(first + size, table.rows.length);
      for (let start = first; start < end; start += batchSize)
        yield settledRows(table, spec, types, start, Math.min(start + batchSize, end));
    },
);
