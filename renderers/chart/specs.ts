import type { Table } from "apache-arrow";
import type { Bin } from "../summary/profile.js";
import { escapeControlCodes } from "../../values/control-codes.js";
import { type Channel, encode } from "./axes.js";
import type { VegaLiteSpec } from "./chart.js";
import { chartRows, labelOf, positionOf } from "./data.js";

/** What every chart lets the user set. */
export interface ChartLayout {
  /** Shown above the chart. */
  readonly title?: string;
  /** Of the plotting area, in pixels. */
  readonly width?: number;
  /** Of the plotting area, in pixels. */
  readonly height?: number;
}

export type Mark = "bar" | "line" | "scatter";

// An SVG output cannot see the notebook's theme, so it has no background and a grey that reads on both.
const ink = "#797f88";
const faint = "#8883";
const lettering = { labelColor: ink, titleColor: ink, labelFontSize: 11, titleFontSize: 12 };
const theme = {
  background: "transparent",
  font: "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif",
  view: { stroke: null, continuousWidth: 520, continuousHeight: 260 },
  mark: { color: "#4c8edb", aria: false },
  title: { color: ink, anchor: "start", fontSize: 14, fontWeight: 600, offset: 12 },
  axis: { ...lettering, titleFontWeight: 600, titlePadding: 8, gridColor: faint, tickColor: faint },
  axisBand: { ticks: false, labelPadding: 6, domainColor: ink },
  axisQuantitative: { domain: false, tickCount: 6 },
  axisTemporal: { domain: false, tickCount: 6 },
  legend: { ...lettering, titleFontWeight: 600, symbolOpacity: 1 },
  header: lettering,
};

const marks = {
  bar: { type: "bar" },
  line: { type: "line", strokeWidth: 2, strokeJoin: "round" },
  scatter: { type: "circle", size: 40, opacity: 0.7 },
};

/** A chart of a table that has one column for each channel, in their order. */
export function markSpec(
  mark: Mark,
  channels: readonly Channel[],
  table: Table,
  layout: ChartLayout,
): VegaLiteSpec {
  const values = chartRows(table, (cell, at) =>
    channels[at].measure === "nominal" ? labelOf(cell) : positionOf(cell),
  );
  const valuesOf = (role: string): unknown[] => values.map((row) => row[role]);
  const needs = { bars: mark === "bar", width: layout.width ?? theme.view.continuousWidth };
  const encoding = channels.map((channel) => [
    channel.role,
    encode(channel, valuesOf(channel.role), needs),
  ]);
  const isUpright = channels[1].measure !== "nominal";
  const height = isUpright ? undefined : Math.min(20 * new Set(valuesOf("y")).size + 20, 800);
  const point = mark === "line" && hasLonePoint(values);
  return {
    ...frame({ ...layout, height: layout.height ?? height }, values),
    mark: point ? { ...marks.line, point } : marks[mark],
    encoding: Object.fromEntries(encoding),
  };
}

/** A line draws nothing for a point that has no neighbour in its series, or only gaps. */
function hasLonePoint(rows: readonly Record<string, unknown>[]): boolean {
  const series = new Map<unknown, Record<string, unknown>[]>();
  for (const row of rows.filter(({ x }) => x !== null)) {
    if (!series.get(row.color)?.push(row)) series.set(row.color, [row]);
  }
  return [...series.values()].some((points) => {
    if (typeof points[0].x === "number") points.sort((a, b) => Number(a.x) - Number(b.x));
    const isGap = (other: number): boolean => (points[other]?.y ?? null) === null;
    return points.some(({ y }, at) => y !== null && isGap(at - 1) && isGap(at + 1));
  });
}

export function histogramSpec(x: Channel, bins: readonly Bin[], layout: ChartLayout): VegaLiteSpec {
  const values = bins.map(({ start, end, count }) => ({ x: start, x2: end, y: count }));
  const width = layout.width ?? theme.view.continuousWidth;
  const edges = bins.flatMap(({ start, end }) => [start, end]);
  const across = encode(x, edges, { bars: false, width });
  const counts = bins.map(({ count }) => count);
  const y: Channel = { role: "y", title: "count", measure: "quantitative" };
  return {
    ...frame(layout, values),
    mark: { type: "rect", x2Offset: bins.length > 100 ? 0 : -1 },
    encoding: {
      x: {
        ...across,
        scale: { ...across.scale, nice: false },
        axis: { ...across.axis, grid: false },
      },
      x2: { field: "x2" },
      y: encode(y, counts, { bars: true, width }),
      y2: { datum: 0 },
    },
  };
}

/** The user's specification over `values`. Each part of its `config` is laid over the theme's. */
export function ownSpec(spec: VegaLiteSpec, values: readonly object[]): VegaLiteSpec {
  const config: Record<string, unknown> = structuredClone(theme);
  for (const [name, part] of Object.entries(spec.config ?? {})) {
    config[name] = typeof config[name] === "object" ? { ...config[name], ...part } : part;
  }
  return { ...spec, config, data: { values } };
}

function frame({ title, width, height }: ChartLayout, values: readonly object[]): VegaLiteSpec {
  return {
    ...(title === undefined ? {} : { title: escapeControlCodes(title) }),
    width: width ?? theme.view.continuousWidth,
    height: height ?? theme.view.continuousHeight,
    config: structuredClone(theme),
    data: { values },
  };
}
