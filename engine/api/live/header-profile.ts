import type { Bar, LiveProfile } from "../../../renderers/live/protocol.js";
import { binLabel } from "../../../renderers/summary/render.js";
import { familyOf, isNumeric, isTemporal } from "../../../renderers/values/type-name.js";
import { escapeControlCodes } from "../../../values/control-codes.js";
import type { DataFrame } from "../dataframe.js";
import { histogramOf } from "../explore/histogram.js";
import { commonest } from "../explore/summary.js";
import { col } from "../expr.js";
import type { RunOptions } from "../frame-options.js";
import { count } from "../functions/aggregate.js";

/** The nulls and the distribution of a frame's one column, `value`. */
export async function headerProfile(frame: DataFrame, run: RunOptions): Promise<LiveProfile> {
  const [{ type }] = frame.schema().fields;
  const [{ rows, values }] = await frame
    .aggregate([], [count().alias("rows"), count(col("value")).alias("values")])
    .toArray<{ rows: number; values: number }>(run);
  const basics = { rows, nulls: rows - values };
  if (values === 0 || ["Map", "Union"].includes(familyOf(type))) return basics;
  if (isNumeric(type) || isTemporal(type)) {
    const bins = await histogramOf(frame, undefined, run);
    const histogram = bins.map((bin) => ({
      label: binLabel(bin, isTemporal(type)),
      count: bin.count,
    }));
    return { ...basics, histogram };
  }
  const bars = (await commonest(frame, run)).map(({ value, count }): Bar => ({
    label: escapeControlCodes(value),
    count,
  }));
  return { ...basics, commonest: bars };
}
