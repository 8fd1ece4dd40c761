export { display, type DisplayOptions } from "./display.js";
export {
  configureFormatter,
  type Formatter,
  getFormatter,
  resetFormatter,
  withFormatter,
} from "./formatter/current.js";
export type {
  CellBuilder,
  CellContent,
  CustomFormatter,
  FormatterSettings,
  HeaderBuilder,
  StyleProvider,
  TypeFormatters,
} from "./formatter/settings.js";
export type { MimeBundle } from "./host.js";
export type { Preview } from "./preview.js";
export type { Chart, ChartRunOptions, PictureOptions, VegaLiteSpec } from "./chart/chart.js";
export type { Bin, ColumnProfile } from "./summary/profile.js";
export type { Summary } from "./summary/summary.js";
export {
  type Control,
  type ControlOptions,
  interact,
  type Interaction,
  menu,
  slider,
  type SliderOptions,
  textBox,
} from "./live/controls.js";
