import { Table } from "apache-arrow";
import { escapeControlCodes } from "../../values/control-codes.js";
import { type Channel, encode, type Role } from "./axes.js";
import type { VegaLiteSpec } from "./chart.js";
import { withTooltips, zoomParameters } from "./interaction.js";
import { type ChartLayout, channelOf, groupRows, type Layer, readRows, type Row } from "./layer.js";
import { drawings, type Encodings, type FilledLayer, mostAbreast } from "./marks.js";
import { defaultSize, liveInk, stillInk, theme } from "./theme.js";

const facetSize = { width: 220, height: 150 };
const maxFacets = 100;

/** The layers on shared axes. If `isLive`, for a front end to draw, with tooltips and zoom. */
export function layersSpec(
  given: readonly Layer[],
  layout: ChartLayout,
  isLive: boolean,
): VegaLiteSpec {
  const layers = onSharedAxes(given);
  const facet = channelOf(layers[0], "facet");
  const size = sizeOf(layers, layout, facet ? facetSize : defaultSize);
  const units = layers.flatMap((layer, at) => {
    const drawn = drawings[layer.mark](encodingsOf(layer, layers, size.width), layer);
    const own = layers.length > 1 && { transform: [{ filter: `datum.layer === ${at}` }] };
    return (isLive ? withTooltips(drawn, layer) : drawn).map((unit) => ({ ...unit, ...own }));
  });
  if (isLive) Object.assign(units[0], zoomParameters(layers[0].channels));
  const view = { ...size, ...(units.length > 1 ? { layer: units } : units[0]) };
  const values = layers.flatMap(({ data }, layer) =>
    layers.length > 1 ? data.map((row) => ({ ...row, layer })) : data,
  );
  const ink = isLive ? liveInk : stillInk;
  return {
    ...titleOf(layout, layers, ink),
    config: theme(ink),
    ...(facet
      ? { ...facetsOf(facet, values), columns: layout.columns ?? 3, spec: view }
      : { data: { values }, ...view }),
  };
}

/** The user's specification over `values`. Each part of its `config` is laid over the theme's. */
export function ownSpec(spec: VegaLiteSpec, values: readonly Row[], isLive: boolean): VegaLiteSpec {
  const config = theme(isLive ? liveInk : stillInk);
  for (const [name, part] of Object.entries(spec.config ?? {})) {
    config[name] = typeof config[name] === "object" ? { ...config[name], ...part } : part;
  }
  return { ...spec, config, data: { values } };
}

/** Where one layer has categories, as bars make of years, the others follow it. */
function onSharedAxes(layers: readonly Layer[]): FilledLayer[] {
  const all = layers.flatMap(({ channels }) => channels);
  return layers.map((layer) => {
    const channels = layer.channels.map((channel): Channel => {
      const { role, title, measure } = channel;
      const other = all.find((each) => each.role === role && each.measure !== measure);
      if (!other || measure === "nominal") return channel;
      if (other.measure === "nominal" && role === "x" && layer.data instanceof Table) {
        return { ...channel, measure: "nominal" };
      }
      throw new TypeError(
        `Layers share their scales, but in ${role}, ${JSON.stringify(title)} is ${measure} and ` +
          `${JSON.stringify(other.title)} is ${other.measure}.`,
      );
    });
    const data = layer.data instanceof Table ? readRows(layer.data, channels) : layer.data;
    return { ...layer, channels, data };
  });
}

function encodingsOf(layer: FilledLayer, layers: readonly FilledLayer[], width: number): Encodings {
  const shared = (channel: Channel): Encodings["x"] => {
    const { role } = channel;
    const values = layers.flatMap(({ data }) =>
      data.flatMap((row) => [row[role], row[`${role}2`]].filter((value) => value !== undefined)),
    );
    const titles = new Set(layers.flatMap((each) => channelOf(each, role)?.title ?? []));
    const bars = layers.some((each) => hasBars(each, role));
    const cells = layers.some(({ mark }) => mark === "cells" || (mark === "bins" && role === "x"));
    const title = [...titles].join(", ");
    return { ...encode({ ...channel, title }, values, { bars, cells, width }) };
  };
  const channels = layer.channels.filter(({ role }) => role !== "facet");
  const encodings = Object.fromEntries(channels.map((channel) => [channel.role, shared(channel)]));
  return { ...nameOf(layer, layers), ...encodings };
}

/** Whether the axis must reach zero, or its categories need gaps between them. */
function hasBars(layer: Layer, role: Role): boolean {
  if (layer.mark === "box") return channelOf(layer, role)?.measure === "nominal";
  return layer.mark === "bar" || (role === "y" && ["bins", "area", "density"].includes(layer.mark));
}

/** Layers without colours of their own are told apart by a colour each, and named in a legend. */
function nameOf(layer: FilledLayer, layers: readonly FilledLayer[]): Encodings {
  const named = layers.filter(({ mark }) => mark !== "outliers");
  if (named.length < 2) return {};
  // Any colour of the palette could be mistaken for a category's.
  if (layers.some((each) => channelOf(each, "color"))) return { color: { value: "#e45756" } };
  const owner = layer.mark === "outliers" ? layers[layers.indexOf(layer) - 1] : layer;
  const titles = named.map((each) =>
    [channelOf(each, "y"), channelOf(each, "x")].map((channel) => channel?.title),
  );
  const names = [0, 1]
    .map((axis) => titles.map((pair) => escapeControlCodes(pair[axis] ?? "")))
    .find((list) => new Set(list).size === list.length);
  const at = named.indexOf(owner);
  const datum = names?.[at] ?? `${at + 1}: ${owner.mark}`;
  return { color: { datum, type: "nominal", scale: { scheme: "tableau10" }, title: null } };
}

function sizeOf(
  layers: readonly FilledLayer[],
  layout: ChartLayout,
  usual: typeof defaultSize,
): typeof defaultSize {
  const { width = usual.width } = layout;
  if (channelOf(layers[0], "y")?.measure !== "nominal") {
    return { width, height: layout.height ?? usual.height };
  }
  const rows = layers.flatMap(({ data }) => data);
  const step = Math.max(20, 10 * mostAbreast(layers[0]));
  return { width, height: layout.height ?? Math.min(step * groupRows(rows, "y").length + 20, 800) };
}

/** The notes on reduced layers go under the title, so that they stay with the picture. */
function titleOf({ title }: ChartLayout, layers: readonly Layer[], ink: string): object {
  const text = title === undefined ? undefined : escapeControlCodes(title);
  const notes = notesOf(layers);
  if (notes.length === 0) return text === undefined ? {} : { title: text };
  if (!text) return { title: { text: notes, fontSize: 11, fontWeight: 400 } };
  return { title: { text, subtitle: notes, subtitleColor: ink, subtitleFontSize: 11 } };
}

export function notesOf(layers: readonly Layer[]): string[] {
  return [...new Set(layers.flatMap(({ note }) => (note ? escapeControlCodes(note) : [])))];
}

/** Facets go in the order of their labels, with numbers by their value. */
function facetsOf({ title }: Channel, rows: readonly Row[]): object {
  const labels = [...new Set(rows.map(({ facet }) => String(facet)))];
  if (labels.length > maxFacets) {
    throw new RangeError(
      `The chart would have ${labels.length} facets, and the most is ${maxFacets}. ` +
        "Filter the frame, or facet by a column with fewer values.",
    );
  }
  const { compare } = new Intl.Collator("en", { numeric: true });
  labels.sort((a, b) => Number(a) - Number(b) || compare(a, b));
  const values = rows.map((row) => ({ ...row, panel: labels.indexOf(String(row.facet)) }));
  const sort = { field: "panel", op: "min" };
  const facet = { field: "facet", type: "nominal", title: escapeControlCodes(title), sort };
  return { data: { values }, facet };
}
