import type { Batch } from "../columns/column.js";
import type { Settings } from "../functions/definition.js";
import { optimize } from "../optimizer/index.js";
import { scan } from "../plan/basic.js";
import { inputsOf, type Plan } from "../plan/plan.js";
import type { TableSource } from "../tables/table-source.js";

/** Files for a remote engine to write. `options` are the writer's, as the user gave them. */
export interface RemoteWrite {
  readonly format: string;
  readonly path: string | URL;
  readonly options?: object;
}

/** Another engine, which runs the whole of any plan that reads one of its tables. */
export interface RemoteEngine {
  /** A source whose scan runs the optimized plan there. */
  resultOf(plan: Plan, settings: Settings): TableSource;
  /** A source of no columns, whose scan writes the optimized plan's rows there and counts them. */
  writerOf(plan: Plan, settings: Settings, write: RemoteWrite): TableSource;
}

export interface RemoteSource extends TableSource {
  readonly engine: RemoteEngine;
}

/** The engine that must run the plan; undefined if all of its tables are local. */
export function remoteEngineOf(root: Plan): RemoteEngine | undefined {
  const plans = new Set([root]);
  for (const plan of plans) {
    if (plan.kind === "scan" && "engine" in plan.source)
      return (plan.source as RemoteSource).engine;
    for (const input of inputsOf(plan)) plans.add(input);
  }
  return undefined;
}

/** A frame's plan as one that writes it remotely, and has a row for each written; if it is remote. */
export function remoteWrite(plan: Plan, settings: Settings, write: RemoteWrite): Plan | undefined {
  const engine = remoteEngineOf(plan);
  return engine && scan(engine.writerOf(optimize(plan, settings), settings, write));
}

export function countRows(batches: readonly Batch[]): number {
  return batches.reduce((rows, batch) => rows + batch.length, 0);
}

/** An optimized plan as it runs here: itself, or one scan of its result on a remote engine. */
export function delegate(plan: Plan, settings: Settings): Plan {
  const engine = remoteEngineOf(plan);
  return engine
    ? Object.freeze({ ...scan(engine.resultOf(plan, settings)), columns: plan.columns })
    : plan;
}
