import type { Role } from "./axes.js";
import { channelOf, groupRows, type Layer, type Mark, type Row } from "./layer.js";
import { markColor } from "./theme.js";

/** A Vega-Lite encoding for each role. */
export type Encodings = Partial<Record<Role, Record<string, unknown>>>;

/** One Vega-Lite mark. */
export interface Unit {
  readonly mark: Record<string, unknown>;
  readonly encoding: Record<string, unknown>;
}

export interface FilledLayer extends Layer {
  readonly data: readonly Row[];
}

type Draw = (encoding: Encodings, layer: FilledLayer) => Unit[];

/** The Vega-Lite marks that draw each kind of layer. */
export const drawings: Record<Mark, Draw> = {
  bar(encoding, layer) {
    const { along, across } = axesOf(layer);
    const stack = layer.stack === "normalize" && { [along]: stacked(encoding[along], layer) };
    const offset = layer.stack === false && sideBySide(across, layer);
    return [{ mark: { type: "bar" }, encoding: { ...encoding, ...stack, ...offset } }];
  },

  line(encoding, { data }) {
    const mark = { type: "line", strokeWidth: 2, strokeJoin: "round" };
    return [{ mark: hasLonePoint(data) ? { ...mark, point: true } : mark, encoding }];
  },

  area(encoding, layer) {
    const opacity = layer.stack === false ? 0.45 : 0.8;
    const mark = { type: "area", opacity, ...(hasLonePoint(layer.data) && { point: true }) };
    return [{ mark, encoding: { ...encoding, y: stacked(encoding.y, layer) } }];
  },

  density: (encoding) => [
    {
      mark: { type: "area", opacity: 0.25 },
      encoding: { ...encoding, y: { ...encoding.y, stack: null } },
    },
    { mark: { type: "line", strokeWidth: 2 }, encoding },
  ],

  scatter: (encoding) => [{ mark: { type: "circle", size: 40, opacity: 0.7 }, encoding }],

  bins(encoding, layer) {
    const x2Offset = groupRows(layer.data, "x").length > 100 ? 0 : -1;
    const spans = { ...encoding, x2: { field: "x2" } };
    if (!channelOf(layer, "color")) {
      return [{ mark: { type: "rect", x2Offset }, encoding: { ...spans, y2: { datum: 0 } } }];
    }
    const mark = { type: "rect", x2Offset, ...(layer.stack === false && { opacity: 0.55 }) };
    const heights =
      layer.stack === false ? { y2: { datum: 0 } } : { y: stacked(encoding.y, layer) };
    return [
      { mark: { ...mark, type: "bar", orient: "vertical" }, encoding: { ...spans, ...heights } },
    ];
  },

  cells(encoding, layer) {
    const ends = (["x", "y"] as const)
      .filter((role) => channelOf(layer, role)?.measure !== "nominal")
      .map((role) => [`${role}2`, { field: `${role}2` }]);
    // Neighbours overlap a little, or the page would show through between them.
    const mark = { type: "rect", ...(ends.length === 2 && { x2Offset: 0.5, y2Offset: -0.5 }) };
    return [{ mark, encoding: { ...encoding, ...Object.fromEntries(ends) } }];
  },

  box(encoding, layer) {
    const { along, across } = axesOf(layer);
    const span = (from: string, to: string): Unit["encoding"] => ({
      ...encoding,
      ...sideBySide(across, layer),
      [along]: { ...encoding[along], field: from },
      [`${along}2`]: { field: to },
    });
    const whisker = { type: "rule", color: markColor };
    const thickness = { [`${along}Offset`]: -1, [`${along}2Offset`]: 1 };
    return [
      { mark: whisker, encoding: span(along, "q1") },
      { mark: whisker, encoding: span("q3", `${along}2`) },
      { mark: { type: "bar", fillOpacity: 0.45 }, encoding: span("q1", "q3") },
      { mark: { type: "bar", ...thickness }, encoding: span("median", "median") },
    ];
  },

  outliers: (encoding, layer) => [
    {
      mark: { type: "circle", size: 20, opacity: 0.7 },
      encoding: { ...encoding, ...sideBySide(axesOf(layer).across, layer) },
    },
  ],
};

/** The axis along which bars and boxes lie, and the one that holds their categories. */
export function axesOf(layer: Layer): { along: "x" | "y"; across: "x" | "y" } {
  const isUpright = channelOf(layer, "y")?.measure !== "nominal";
  return isUpright ? { along: "y", across: "x" } : { along: "x", across: "y" };
}

/** The most marks that stand side by side in one category. */
export function mostAbreast(layer: FilledLayer): number {
  const isAbreast = layer.mark === "bar" ? layer.stack === false : layer.mark === "box";
  if (!isAbreast || !sideBySide(axesOf(layer).across, layer)) return 1;
  return groupRows(layer.data, "color").length;
}

/** A place for each colour within a category, unless the colour only repeats the category. */
function sideBySide(across: "x" | "y", layer: Layer): object | undefined {
  const color = channelOf(layer, "color");
  if (!color || color.title === channelOf(layer, across)?.title) return undefined;
  const scale = { paddingInner: 0.1 };
  return { [`${across}Offset`]: { field: "color", type: "nominal", sort: null, scale } };
}

function stacked(encoding: Encodings["x"], { stack }: Layer): object {
  if (stack !== "normalize") return { ...encoding, stack: stack === false ? null : "zero" };
  return { ...encoding, stack, scale: {}, axis: { format: ".0%" } };
}

/** A line draws nothing for a point that has no neighbour in its series, or only gaps. */
function hasLonePoint(rows: readonly Row[]): boolean {
  const placed = rows.filter(({ x }) => x !== null);
  return groupRows(placed, "color", "facet").some((points) => {
    if (typeof points[0].x === "number") points.sort((a, b) => Number(a.x) - Number(b.x));
    const isGap = (other: number): boolean => (points[other]?.y ?? null) === null;
    return points.some(({ y }, at) => y !== null && isGap(at - 1) && isGap(at + 1));
  });
}
