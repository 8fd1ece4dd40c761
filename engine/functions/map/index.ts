export { makeMap, map } from "./build.js";
export { mapEntries, mapExtract, mapKeys, mapValues } from "./read.js";
