// The public `functions` namespace. Loading a family also enters it in the registry.
export * from "./aggregate/index.js";
export * from "./array/index.js";
export * from "./conditional/index.js";
export * from "./datetime/index.js";
export * from "./expressions.js";
export * from "./hashing/index.js";
export * from "./map/index.js";
export * from "./math/index.js";
export * from "./meta/index.js";
export * from "./regex/index.js";
export * from "./string/index.js";
export * from "./struct/index.js";
export * from "./table/index.js";
export * from "./window/index.js";
export { caseOf as case, when } from "../api/case.js";
export { col } from "../api/expr.js";
export { grouping } from "../api/grouping-set.js";
