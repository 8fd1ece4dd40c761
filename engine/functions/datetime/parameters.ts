import { type DataType, timestampType } from "../../types/data-type.js";
import type { Parameter } from "../signature.js";

export const TIMESTAMP_NS = timestampType("ns");

/** Keeps the types of the kinds in `kept`; null and the kinds in `converted` become timestamps. */
export function temporal(
  expects: string,
  kept: readonly DataType["kind"][],
  converted: readonly DataType["kind"][] = [],
): Parameter {
  return {
    expects,
    accept(type) {
      if (kept.includes(type.kind)) return type;
      return type.kind === "null" || converted.includes(type.kind) ? TIMESTAMP_NS : undefined;
    },
  };
}
