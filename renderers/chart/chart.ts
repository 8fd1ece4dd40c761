import { mkdir, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { inspect } from "node:util";
import { escapeControlCodes } from "../../values/control-codes.js";
import { currentHost, jupyterDisplay, type MimeBundle } from "../host.js";
import { aString, checkOptions, checkValue, rule } from "../options.js";
import type { ChartLayout, Layer, Row } from "./layer.js";
import { layersSpec, notesOf, ownSpec } from "./specs.js";

/** A Vega-Lite specification. */
export type VegaLiteSpec = Record<string, unknown>;

/** For stopping the query behind a chart. */
export interface ChartRunOptions {
  /** Stops the query; the call then fails with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** How a chart becomes a PNG. */
export interface PictureOptions extends ChartRunOptions {
  /** Pixels of the picture to each of the chart's. Default 2. */
  readonly scale?: number;
}

/** @internal */
export type ChartContent =
  | {
      readonly layers: (options?: ChartRunOptions) => Promise<Layer[]>;
      readonly layout: ChartLayout;
      readonly hasFacets: boolean;
    }
  | { readonly spec: VegaLiteSpec; readonly rows: (options?: ChartRunOptions) => Promise<Row[]> };

/** One run of the queries, in the forms that it can take. */
interface Drawing {
  readonly still: VegaLiteSpec;
  readonly notes: readonly string[];
  live(): VegaLiteSpec | undefined;
}

/** The newest that JupyterLab draws. */
const vegaLiteType = "application/vnd.vegalite.v5+json";

const pictureRules = {
  scale: rule("a number above 0", (scale) => typeof scale === "number" && scale > 0),
  signal: rule("an AbortSignal", (signal) => signal instanceof AbortSignal),
};

/** A chart of a query. Like a DataFrame it is lazy: each use runs the query again. */
export class Chart {
  private readonly description: string;
  private readonly content: ChartContent;

  /** @internal */
  constructor(description: string, content: ChartContent) {
    this.description = description;
    this.content = content;
  }

  /**
   * This chart with others drawn over it, on the same axes. They may come from other frames.
   *
   * @example df.plot.scatter({ x: "day", y: "sales" }).layer(df.plot.line({ x: "day", y: f.avg("sales") }))
   */
  layer(...others: Chart[]): Chart {
    const charts = [this, ...others];
    const parts = charts.map((chart) => {
      checkValue(
        "A layer",
        chart,
        rule("a chart", (value) => value instanceof Chart),
      );
      if ("layers" in chart.content) return chart.content;
      throw new TypeError('plot.vegaLite makes no layer. Use "layer" in its specification.');
    });
    const [{ hasFacets }] = parts;
    if (parts.some((part) => part.hasFacets !== hasFacets)) {
      throw new TypeError("Give every layer a facet, or none of them.");
    }
    return new Chart(charts.map(({ description }) => description).join(", "), {
      hasFacets,
      layout: Object.assign({}, ...parts.map(({ layout }) => layout).reverse()),
      async layers(options) {
        const layers: Layer[] = [];
        for (const part of parts) layers.push(...(await part.layers(options)));
        return layers;
      },
    });
  }

  /** The Vega-Lite specification, with its data inside. */
  async toSpec(options?: ChartRunOptions): Promise<VegaLiteSpec> {
    return (await this.draw(options)).still;
  }

  /** The chart as an SVG document, drawn without a browser or a network. */
  async toSvg(options?: ChartRunOptions): Promise<string> {
    return svgOf(await this.toSpec(options));
  }

  /** The chart as the bytes of a PNG, on white. */
  async toPng(options: PictureOptions = {}): Promise<Uint8Array> {
    checkOptions("option", options, pictureRules);
    const { scale = 2, ...run } = options;
    return pngOf(await this.toSvg(run), scale);
  }

  /** Writes the chart to a file whose name ends in `.svg` or `.png`, replacing any that is there. */
  save(path: string, options: PictureOptions = {}): Promise<void> {
    const saving = this.write(path, options);
    currentHost()?.track(saving);
    return saving;
  }

  /**
   * The picture, and its description for places that cannot show one. Jupyter also gets the
   * specification, to add tooltips and zoom, and a PNG, which is all that an untrusted notebook shows.
   */
  async [jupyterDisplay](): Promise<MimeBundle> {
    const { still, notes, live } = await this.draw();
    const svg = await svgOf(still);
    const bundle = { "text/plain": [this, ...notes].join("\n"), "image/svg+xml": svg };
    if (!currentHost()?.isJupyter) return bundle;
    // The other forms do not depend on the native module, which a rare platform lacks.
    const png = await pngOf(svg, 1).catch(() => undefined);
    const spec = live();
    return {
      ...bundle,
      ...(png && { "image/png": png.toString("base64") }),
      // As SVG and not on a canvas, the lettering follows a change of theme.
      ...(spec && { [vegaLiteType]: { usermeta: { embedOptions: { renderer: "svg" } }, ...spec } }),
    };
  }

  /** What the chart is of. Nothing is run. */
  toString(): string {
    return `Chart(${escapeControlCodes(this.description)})`;
  }

  /** @internal */
  [inspect.custom](): string {
    return this.toString();
  }

  private async draw(options?: ChartRunOptions): Promise<Drawing> {
    const { content } = this;
    const description = escapeControlCodes(this.description);
    if ("layers" in content) {
      const layers = await content.layers(options);
      const spec = (isLive: boolean): VegaLiteSpec => ({
        description,
        ...layersSpec(layers, content.layout, isLive),
      });
      return { still: spec(false), notes: notesOf(layers), live: () => spec(true) };
    }
    const rows = await content.rows(options);
    const spec = (isLive: boolean): VegaLiteSpec => ({
      description,
      ...ownSpec(content.spec, rows, isLive),
    });
    // A front end's Vega-Lite may be older than ours, so it draws only what a picture cannot.
    const isInteractive = /"(params|tooltip)":/.test(JSON.stringify(content.spec));
    return { still: spec(false), notes: [], live: () => (isInteractive ? spec(true) : undefined) };
  }

  private async write(path: string, options: PictureOptions): Promise<void> {
    checkValue("The path", path, aString);
    checkOptions("option", options, pictureRules);
    const format = extname(path).toLowerCase();
    if (format !== ".svg" && format !== ".png") {
      throw new TypeError(`A chart is saved as .svg or .png, but got ${JSON.stringify(path)}.`);
    }
    if (format === ".svg" && options.scale !== undefined) {
      throw new TypeError("The option scale is for a PNG. An SVG has no pixels.");
    }
    const picture = await (format === ".svg" ? this.toSvg(options) : this.toPng(options));
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, picture);
  }
}

async function svgOf(spec: VegaLiteSpec): Promise<string> {
  return (await import("./svg.js")).renderSvg(spec);
}

async function pngOf(svg: string, scale: number): Promise<Buffer> {
  return (await import("./png.js")).renderPng(svg, scale);
}
