// Tooltips and zoom, for a front end that draws Vega-Lite itself.
import { escapeControlCodes } from "../../values/control-codes.js";
import type { Channel } from "./axes.js";
import { axesOf, type FilledLayer, type Unit } from "./marks.js";

const msPerDay = 86_400_000;

/** The layer's marks, each telling its values when the pointer rests on it. */
export function withTooltips(units: readonly Unit[], layer: FilledLayer): Unit[] {
  const tooltip = { value: { expr: tooltipOf(layer) } };
  if (!["line", "area", "density"].includes(layer.mark)) {
    return units.map((unit) => ({ ...unit, encoding: { ...unit.encoding, tooltip } }));
  }
  // A line is one mark, which knows only its first row. Unseen points stand for the rows.
  const mark = { type: "circle", size: 150, fillOpacity: 0 };
  return [...units, { mark, encoding: { ...units[0].encoding, tooltip } }];
}

/** Dragging pans. The wheel zooms only with Ctrl, as a pinch does, so that the page still scrolls. */
export function zoomParameters(channels: readonly Channel[]): object {
  const encodings = channels
    .filter(({ role, measure }) => (role === "x" || role === "y") && measure !== "nominal")
    .map(({ role }) => role);
  if (encodings.length === 0) return {};
  const select = { type: "interval", encodings, zoom: "wheel![event.ctrlKey]" };
  return { params: [{ name: "zoom", select, bind: "scales" }] };
}

/** A Vega expression for an object with a line for each value. */
function tooltipOf(layer: FilledLayer): string {
  const lines = new Map<string, string>();
  for (const channel of layer.channels.filter(({ title }) => title !== "")) {
    const { role, title } = channel;
    const show = (field: string): string => formatted(field, channel, layer);
    const hasSpan = `${role}2` in (layer.data[0] ?? {});
    const span = hasSpan ? `${show(role)} + " to " + ${show(`${role}2`)}` : show(role);
    if (layer.mark === "box" && role === axesOf(layer).along) {
      lines.set("median", show("median"));
      lines.set("quartiles", `${show("q1")} + " to " + ${show("q3")}`);
      lines.set("whiskers", span);
    } else {
      lines.set(escapeControlCodes(title), span);
    }
  }
  // The space keeps a column named "image" or "title" from being taken as the tooltip's own.
  const entries = [...lines].map(([label, value]) => `${literal(`${label} `)}: ${value}`);
  return `{${entries.join(", ")}}`;
}

function formatted(field: string, { measure }: Channel, { data }: FilledLayer): string {
  const value = `datum.${field}`;
  if (measure === "nominal") return value;
  if (measure === "quantitative") return `format(${value}, ${value} % 1 ? ".7~g" : "d")`;
  const allAre = (unit: number): boolean => data.every((row) => Number(row[field]) % unit === 0);
  const clock = allAre(msPerDay) ? "" : allAre(1000) ? " %H:%M:%S" : " %H:%M:%S.%L";
  return `utcFormat(${value}, "%Y-%m-%d${clock}")`;
}

/** Vega's strings, unlike JSON's, end at a line or paragraph separator. */
function literal(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, " ");
}
