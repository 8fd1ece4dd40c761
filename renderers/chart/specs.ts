import type { Table } from "apache-arrow";
import type { Bin } from "../summary/profile.js";
import { escapeControlCodes } from "../values/control-codes.js";
import type { VegaLiteSpec } from "./chart.js";
import { chartRows, labelOf, type Measure, positionOf } from "./data.js";

/** What every chart lets the user set. */
export interface ChartLayout {
  /** Shown above the chart. */
  readonly title?: string;
  /** Of the plotting area, in pixels. */
  readonly width?: number;
  /** Of the plotting area, in pixels. */
  readonly height?: number;
}

/** One column's role. Its field is named for the role, since Vega reads `a.b` as a path. */
export interface Channel {
  readonly role: "x" | "y" | "color";
  readonly title: string;
  readonly measure: Measure;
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
  const categories = (role: string): Set<unknown> => new Set(values.map((row) => row[role]));
  const encoding = channels.map((channel) => {
    const common = encode(channel, mark === "bar");
    if (channel.measure !== "nominal") return [channel.role, common];
    return [
      channel.role,
      { ...common, ...categoryStyle(channel.role, categories(channel.role), layout) },
    ];
  });
  const isUpright = channels[1].measure !== "nominal";
  const height = isUpright ? undefined : Math.min(20 * categories("y").size || 20, 800);
  // A line through one point draws nothing.
  const point = mark === "line" && values.length === 1;
  return {
    ...frame({ ...layout, height: layout.height ?? height }, values),
    mark: point ? { ...marks.line, point } : marks[mark],
    encoding: Object.fromEntries(encoding),
  };
}

export function histogramSpec(x: Channel, bins: readonly Bin[], layout: ChartLayout): VegaLiteSpec {
  const values = bins.map(({ start, end, count }) => ({ x: start, x2: end, y: count }));
  const across = encode(x, false);
  return {
    ...frame(layout, values),
    mark: { type: "rect", x2Offset: bins.length > 100 ? 0 : -1 },
    encoding: {
      x: { ...across, scale: { ...across.scale, nice: false }, axis: { grid: false } },
      x2: { field: "x2" },
      y: {
        ...encode({ role: "y", title: "count", measure: "quantitative" }, true),
        axis: { tickMinStep: 1 },
      },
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

function encode(
  { role, title, measure }: Channel,
  fromZero: boolean,
): VegaLiteSpec & { scale: object } {
  const scales = {
    temporal: { type: "utc" },
    quantitative: { zero: fromZero && role !== "color" },
    nominal: {},
  };
  return { field: role, type: measure, title: escapeControlCodes(title), scale: scales[measure] };
}

/** Categories keep the order of the rows, and their labels turn or thin out when they are crowded. */
function categoryStyle(role: string, labels: Set<unknown>, { width }: ChartLayout): VegaLiteSpec {
  if (role === "color")
    return { sort: null, scale: { scheme: labels.size > 10 ? "tableau20" : "tableau10" } };
  const longest = [...labels].reduce((most: number, label) => Math.max(most, `${label}`.length), 0);
  const fits = role === "y" || 7 * longest * labels.size <= (width ?? theme.view.continuousWidth);
  return { sort: null, axis: { labelAngle: fits ? 0 : -45, labelOverlap: labels.size > 40 } };
}
