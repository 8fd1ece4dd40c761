import type { Settings } from "../functions/definition.js";
import type { Cardinality } from "../optimizer/cardinality.js";
import type { Plan } from "../plan/plan.js";
import type { PhysicalPlan } from "./physical-plan.js";

export interface PlannerSettings extends Settings {
  readonly batchSize: number;
  readonly memoryLimit: number;
  readonly spillDirectory: string | null;
  readonly threads: number;
}

/** What the nodes above ask of one. */
export interface Demand {
  /** The order of its rows can be observed. */
  readonly order: boolean;
  /** They may not want all its rows. */
  readonly mayStop: boolean;
  /** Floats are added up by the pieces of its scan, so neither those nor the rows read from them may change. */
  readonly keepsPieces: boolean;
  /** It is an aggregate whose last column is to number its rows. */
  readonly numbers?: Plan;
}

/** Plans one node. It yields the planning of each input, in place of a call, so that a deep plan needs no deep stack. */
export type Planned<Result = PhysicalPlan> = Generator<Planned, Result, PhysicalPlan>;

/** What each part of the planner is given. */
export interface Planning {
  readonly settings: PlannerSettings;
  readonly cardinality: Cardinality;
  plan(node: Plan, demand: Demand): Planned;
  /** A name for a new runtime filter. */
  nextFilterName(): string;
}

/** The fields that every physical node has. */
export function operatorOf<Node extends Plan>(
  node: Node,
  inputs: readonly PhysicalPlan[],
  { mayStop }: Demand,
  { cardinality }: Planning,
): Pick<PhysicalPlan, "inputs" | "columns" | "rows" | "mayStop"> & { node: Node } {
  return { node, inputs, columns: node.columns, rows: Math.round(cardinality.rows(node)), mayStop };
}

/** What a node that reads all its input asks of it. */
export function wholly(order: boolean): Demand {
  return { order, mayStop: false, keepsPieces: false };
}
