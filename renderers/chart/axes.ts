import { escapeControlCodes } from "../../values/control-codes.js";
import type { Measure } from "./data.js";

export type Role = "x" | "y" | "color" | "facet";

/** One column's role. Its field is named for the role, since Vega reads `a.b` as a path. */
export interface Channel {
  readonly role: Role;
  readonly title: string;
  readonly measure: Measure;
  /** For categories that are numbers, and go by their value. */
  readonly isOrdered?: boolean;
  /** For colours that count rows, of which a few places have most. */
  readonly isLogarithmic?: boolean;
}

/** What a chart asks of an axis or a legend. */
export interface Needs {
  /** The length of a bar stands for its value, so the scale must reach zero. */
  readonly bars: boolean;
  /** Bins or cells lie along the axis, and fill it from end to end. */
  readonly cells: boolean;
  /** The room for labels along the x axis, in pixels. */
  readonly width: number;
}

interface Style {
  readonly sort?: null | unknown[];
  readonly scale: object;
  readonly axis?: object;
  readonly legend?: object | null;
}

/** A channel's Vega-Lite encoding, with a scale and labels that suit the values in it. */
export function encode(channel: Channel, values: readonly unknown[], needs: Needs): Style {
  const { role, title, measure, isLogarithmic, isOrdered } = channel;
  const styles: Record<Measure, () => Style> = {
    temporal: () => ({ scale: { type: "utc", ...(role === "color" && ramp) } }),
    quantitative: () =>
      role === "color"
        ? { scale: { ...ramp, ...(isLogarithmic && { type: "log" }) } }
        : numberStyle(values, needs),
    nominal: () => ({
      ...categoryStyle(role, new Set(values), needs),
      ...(isOrdered && { sort: [...new Set(values)].sort((a, b) => rank(a) - rank(b)) }),
    }),
  };
  const field = { field: role, type: measure, title: escapeControlCodes(title) };
  const style = styles[measure]();
  if (!needs.cells || measure === "nominal") return { ...field, ...style };
  if (role === "color") return { ...field, ...style, legend: shadeLegend(values) };
  return {
    ...field,
    scale: { ...style.scale, nice: false },
    axis: { ...style.axis, grid: false },
  };
}

/** Counts have no halves, and no cells have no legend. */
function shadeLegend(values: readonly unknown[]): object | null {
  if (values.every((value) => value === null)) return null;
  return values.every(Number.isInteger) ? { tickMinStep: 1, format: ",d" } : {};
}

/** The label of null goes last. */
function rank(label: unknown): number {
  return Number.isNaN(Number(label)) ? Number.MAX_VALUE : Number(label);
}

/** Without its two ends, one of which would vanish on a dark page and the other on a light one. */
const ramp = { scheme: { name: "viridis", extent: [0.35, 0.95] } };

const exponents = { format: "~e", labelExpr: "datum.value ? datum.label : 0" };

function numberStyle(values: readonly unknown[], { bars }: Needs): Style {
  const numbers = values.filter((value) => typeof value === "number");
  const size = numbers.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const isWhole = numbers.every(Number.isInteger);
  const isExtreme = size >= 1e15 || (size > 0 && size < 1e-4);
  // A scale of no length has no ticks, so a lone value is set against zero, and zero against one.
  const isLone = numbers.every((value) => value === numbers[0]);
  return {
    scale: size === 0 ? { domain: [0, 1] } : { zero: bars || isLone, nice: 6 },
    axis: {
      ...(isWhole && { tickMinStep: 1 }),
      // Four digits are often a year, which takes no comma.
      ...(isExtreme ? exponents : isWhole && size < 10_000 && { format: "d" }),
    },
  };
}

/** Categories keep the order of the rows, and their labels turn or thin out when they are crowded. */
function categoryStyle(role: string, labels: Set<unknown>, { bars, cells, width }: Needs): Style {
  if (role === "color") {
    return { sort: null, scale: { scheme: labels.size > 10 ? "tableau20" : "tableau10" } };
  }
  const longest = [...labels].reduce((most: number, label) => Math.max(most, `${label}`.length), 0);
  const fits = role === "y" || 7 * longest * labels.size <= width;
  return {
    sort: null,
    scale: bars ? { paddingInner: 0.2, paddingOuter: Math.max(0.1, (5 - labels.size) / 4) } : {},
    axis: {
      labelAngle: fits ? 0 : -45,
      labelOverlap: labels.size > 40,
      ...(cells && { domain: false }),
    },
  };
}
