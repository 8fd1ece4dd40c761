/** An SVG output cannot see the notebook's theme, so it has no background and a grey that reads on both. */
export const stillInk = "#797f88";
/** A chart that the front end draws takes the colour of the text around it. */
export const liveInk = "currentColor";

export const defaultSize = { width: 520, height: 260 };

export const markColor = "#4c8edb";

const faint = "#8883";

/** A Vega-Lite `config` whose lettering is in `ink`. */
export function theme(ink: string): Record<string, unknown> {
  const lettering = { labelColor: ink, titleColor: ink, labelFontSize: 11, titleFontSize: 12 };
  const heading = { ...lettering, titleFontWeight: 600 };
  return {
    background: "transparent",
    font: "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif",
    view: {
      stroke: null,
      continuousWidth: defaultSize.width,
      continuousHeight: defaultSize.height,
    },
    mark: { color: markColor, aria: false },
    title: { color: ink, anchor: "start", fontSize: 14, fontWeight: 600, offset: 12 },
    axis: { ...heading, titlePadding: 8, gridColor: faint, tickColor: faint },
    axisBand: { ticks: false, labelPadding: 6, domainColor: ink },
    axisQuantitative: { domain: false, tickCount: 6 },
    axisTemporal: { domain: false, tickCount: 6 },
    legend: { ...heading, symbolOpacity: 1 },
    header: lettering,
  };
}
