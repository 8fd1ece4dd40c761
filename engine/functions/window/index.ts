export { cumeDist, denseRank, ntile, percentRank, rank, rowNumber } from "./ranking.js";
export { lag, lead } from "./shift.js";
