// The public `functions` namespace.
export * from "./aggregate.js";
export * from "./array-aliases.js";
export * from "./array.js";
export * from "./conditional.js";
export * from "./datetime.js";
export * from "./expressions.js";
export * from "./hashing.js";
export * from "./map.js";
export * from "./math.js";
export * from "./meta.js";
export * from "./regex.js";
export * from "./string.js";
export * from "./struct.js";
export * from "./window.js";
export { type Lambda, lambda, lambdaVar } from "./lambda.js";
export { caseOf as case, when } from "../case.js";
export { col } from "../expr.js";
export { grouping } from "../grouping-set.js";
