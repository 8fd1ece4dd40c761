import { groupRows, type Layer, readRows } from "../../../../renderers/chart/layer.js";
import type { DataFrame } from "../../dataframe.js";
import { col } from "../../expr.js";
import { avg, count, varPop } from "../../functions/aggregate.js";
import { chooseBins } from "../histogram.js";
import { frameOf, rolesOf, type Source } from "./sources.js";
import { placed, type Run, survey, tooManySeries } from "./survey.js";

const fineBins = 2048;
const mostSeries = 200;
const [fewestPoints, mostPoints] = [100, 1000];

/** The values in one fine bin. */
interface Clump {
  readonly rows: number;
  readonly mean: number;
  readonly variance: number;
}

/** A Gaussian kernel estimate. The engine sums up fine bins, and only those are smoothed here. */
export async function densityLayer(
  df: DataFrame,
  [x, ...keys]: readonly Source[],
  bandwidth: number | undefined,
  run: Run,
): Promise<Layer> {
  const frame = placed(frameOf(df, [x, ...keys]), [x]);
  const { series, ranges } = await survey(frame, [x], keys, run);
  if (series > mostSeries) throw tooManySeries();
  const [[low, high]] = ranges;
  const bin = chooseBins(low, high, x.type, fineBins).indexOf(col("x"));
  const table = await frame
    .aggregate(
      [...rolesOf(keys), bin.alias("bin")],
      [count().alias("rows"), avg("x").alias("mean"), varPop("x").alias("variance")],
    )
    .toArrowTable(run);
  const data = groupRows(readRows(table, keys), ...rolesOf(keys)).flatMap((rows) => {
    const clumps = rows as unknown as Clump[];
    const labels = Object.fromEntries(keys.map(({ role }) => [role, rows[0][role]]));
    // Values that are all the same have no spread to go by.
    const width = bandwidth ?? (scottsRule(clumps) || (high - low) / 100 || 1);
    return curve(clumps, width).map((point) => ({ ...point, ...labels }));
  });
  const y = { role: "y", title: "density", measure: "quantitative" } as const;
  return { mark: "density", channels: [x, y, ...keys], data };
}

function sumOf(clumps: readonly Clump[], term: (clump: Clump) => number): number {
  return clumps.reduce((sum, clump) => sum + clump.rows * term(clump), 0);
}

function scottsRule(clumps: readonly Clump[]): number {
  const rows = sumOf(clumps, () => 1);
  const middle = sumOf(clumps, ({ mean }) => mean) / rows;
  const squares = sumOf(clumps, ({ mean, variance }) => variance + (mean - middle) ** 2);
  return Math.sqrt(squares / (rows - 1)) * rows ** -0.2;
}

function curve(clumps: readonly Clump[], wanted: number): { x: number; y: number }[] {
  const means = clumps.map(({ mean }) => mean);
  const [low, high] = [Math.min(...means), Math.max(...means)];
  // A narrower kernel would fall between the points.
  const width = Math.max(wanted, (high - low) / mostPoints);
  const [start, length] = [low - 3 * width, high - low + 6 * width];
  const steps = Math.min(Math.max(Math.ceil((3 * length) / width), fewestPoints), mostPoints);
  const area = sumOf(clumps, () => 1) * width * Math.sqrt(2 * Math.PI);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const x = start + (length * step) / steps;
    return { x, y: sumOf(clumps, ({ mean }) => Math.exp(-(((x - mean) / width) ** 2) / 2)) / area };
  });
}
