import type { DataFrame } from "../../index.js";
import { jupyterDisplay } from "../../renderers/host.js";

/** By shape, because the notebook may have its own copy of the engine. */
export function isFrame(value: unknown): value is DataFrame {
  if (typeof value !== "object" || value === null) return false;
  return jupyterDisplay in value && typeof (value as DataFrame).schema === "function";
}

/** The variables that hold DataFrames. */
export function framesIn(scope: Record<string, unknown>): Map<string, DataFrame> {
  return new Map(
    Object.entries(scope).filter((entry): entry is [string, DataFrame] => isFrame(entry[1])),
  );
}
