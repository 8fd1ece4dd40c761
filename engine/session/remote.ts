import { scan } from "../plan/basic.js";
import { inputsOf, type Plan } from "../plan/plan.js";
import type { TableSource } from "../sources/table-source.js";

/** Files for a remote engine to write. `options` are the writer's, as the user gave them. */
export interface RemoteWrite {
  readonly format: string;
  readonly path: string;
  readonly options: object;
}

/** Another engine, which runs the whole of any plan that reads one of its tables. */
export interface RemoteEngine {
  /** A source whose scan runs the optimized plan there. */
  resultOf(plan: Plan): TableSource;
  /** A source with no rows, whose scan writes the optimized plan's rows there. */
  writerOf(plan: Plan, write: RemoteWrite): TableSource;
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

/** An optimized plan as it runs here: itself, or one scan of its result on a remote engine. */
export function delegate(plan: Plan): Plan {
  const engine = remoteEngineOf(plan);
  return engine ? Object.freeze({ ...scan(engine.resultOf(plan)), columns: plan.columns }) : plan;
}
