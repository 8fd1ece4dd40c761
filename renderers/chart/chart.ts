import { inspect } from "node:util";
import { jupyterDisplay, type MimeBundle } from "../host.js";
import { escapeControlCodes } from "../../values/control-codes.js";

/** A Vega-Lite specification. */
export type VegaLiteSpec = Record<string, unknown>;

/** For stopping the query behind a chart. */
export interface ChartRunOptions {
  /** Stops the query; the call then fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** A chart of a query. Like a DataFrame it is lazy: each use runs the query again. */
export class Chart {
  private readonly description: string;
  private readonly build: (options?: ChartRunOptions) => Promise<VegaLiteSpec>;

  /** @internal */
  constructor(description: string, build: (options?: ChartRunOptions) => Promise<VegaLiteSpec>) {
    this.description = escapeControlCodes(description);
    this.build = build;
  }

  /** The Vega-Lite specification, with its data inside. */
  async toSpec(options?: ChartRunOptions): Promise<VegaLiteSpec> {
    return { description: this.description, ...(await this.build(options)) };
  }

  /** The chart as an SVG document, drawn without a browser or a network. */
  async toSvg(options?: ChartRunOptions): Promise<string> {
    const spec = await this.toSpec(options);
    const { renderSvg } = await import("./svg.js");
    return renderSvg(spec);
  }

  /** The picture, and its description for places that cannot show one. */
  async [jupyterDisplay](): Promise<MimeBundle> {
    return { "text/plain": this.toString(), "image/svg+xml": await this.toSvg() };
  }

  /** What the chart is of. Nothing is run. */
  toString(): string {
    return `Chart(${this.description})`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }
}
