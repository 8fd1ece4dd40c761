// What a chart shows, between the engine that computes it and the specification that draws it.
import type { Table } from "apache-arrow";
import type { Channel, Role } from "./axes.js";
import { chartRows, labelOf, positionOf } from "./data.js";

/** What every chart lets the user set. */
export interface ChartLayout {
  /** Shown above the chart. */
  readonly title?: string;
  /** Of the plotting area, or of each facet's, in pixels. */
  readonly width?: number;
  /** Of the plotting area, or of each facet's, in pixels. */
  readonly height?: number;
  /** How many facets stand side by side. Default 3. */
  readonly columns?: number;
}

/** How colours share a place: stacked, side by side or overlapping, or as shares of their sum. */
export type Stacking = boolean | "normalize";

/** A label for each category, and a number or null for each position. */
export type Row = Record<string, unknown>;

/**
 * `bins` run from `x` to `x2`, and `cells` also from `y` to `y2`, where those are no categories.
 * A `box` has its whiskers there, and `q1`, `median` and `q3`.
 */
export type Mark =
  "bar" | "line" | "area" | "scatter" | "bins" | "cells" | "density" | "box" | "outliers";

/** Marks of one kind. */
export interface Layer {
  readonly mark: Mark;
  readonly channels: readonly Channel[];
  /** A field for each channel, named for its role. A table can still be read as categories. */
  readonly data: Table | readonly Row[];
  readonly stack?: Stacking;
  /** How the rows were reduced, if a mark is not what was asked for. */
  readonly note?: string;
}

export function channelOf(layer: Pick<Layer, "channels">, role: Role): Channel | undefined {
  return layer.channels.find((channel) => channel.role === role);
}

/** The fields of categories as labels, and all others as positions. */
export function readRows(table: Table, channels: readonly Channel[]): Row[] {
  const isLabel = table.schema.names.map((name) =>
    channels.some(({ role, measure }) => role === name && measure === "nominal"),
  );
  return chartRows(table, (cell, at) => (isLabel[at] ? labelOf(cell) : positionOf(cell)));
}

/** The rows that agree in `fields`, in order of first appearance. */
export function groupRows(rows: readonly Row[], ...fields: string[]): Row[][] {
  const groups = new Map<string, Row[]>();
  for (const row of rows) {
    const key = JSON.stringify(fields.map((field) => row[field]));
    if (!groups.get(key)?.push(row)) groups.set(key, [row]);
  }
  return [...groups.values()];
}
