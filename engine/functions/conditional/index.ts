export { coalesce } from "../operators/index.js";
export { greatest, least } from "./extremes.js";
export { nullif, nvl, nvl2 } from "./nulls.js";
