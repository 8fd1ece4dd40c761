import type { Frame, FrameBound } from "../../expr/node.js";
import type { EvaluationContext } from "../../functions/definition.js";
import type { Arrangement, Ranges } from "./arrangement.js";
import { valueEdges } from "./value-edges.js";

/** Each row's frame, in new arrays. It lies within the row's partition, and may be empty. */
export function frameRanges(frame: Frame, rows: Arrangement, context: EvaluationContext): Ranges {
  const edges = (bound: FrameBound, isEnd: boolean): Int32Array => {
    if (bound.kind === "unbounded") return rowEdges(rows, isEnd ? rows.length : -rows.length);
    const sign = bound.kind === "preceding" ? -1 : 1;
    if (frame.units === "range" && "offset" in bound) {
      return valueEdges(rows, bound.offset, sign, isEnd, context);
    }
    const count = "offset" in bound ? Math.min(Number(bound.offset.value), rows.length) : 0;
    return (frame.units === "rows" ? rowEdges : groupEdges)(rows, sign * count + Number(isEnd));
  };
  const starts = edges(frame.start, false);
  const ends = edges(frame.end, true);
  for (let row = 0; row < rows.length; row++) ends[row] = Math.max(starts[row], ends[row]);
  return { starts, ends };
}

/** The place some rows from each row. */
function rowEdges({ partitions, length }: Arrangement, steps: number): Int32Array {
  const edges = new Int32Array(length);
  for (let k = 0; k + 1 < partitions.length; k++) {
    const start = partitions[k];
    const end = partitions[k + 1];
    for (let row = start; row < end; row++)
      edges[row] = Math.min(Math.max(row + steps, start), end);
  }
  return edges;
}

/** The start of the run of peers that lies some runs from each row's own. */
function groupEdges({ partitions, peerGroups, length }: Arrangement, steps: number): Int32Array {
  const edges = new Int32Array(length);
  const last = peerGroups.length - 1;
  for (let group = 0, k = 0; group < last; group++) {
    if (peerGroups[group] === partitions[k + 1]) k++;
    const target = peerGroups[Math.min(Math.max(group + steps, 0), last)];
    const edge = Math.min(Math.max(target, partitions[k]), partitions[k + 1]);
    for (let row = peerGroups[group]; row < peerGroups[group + 1]; row++) edges[row] = edge;
  }
  return edges;
}
