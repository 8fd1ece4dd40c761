export { generateSeries, range } from "./series.js";
