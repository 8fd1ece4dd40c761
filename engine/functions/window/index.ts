export * from "./ranking.js";
export * from "./shift.js";
