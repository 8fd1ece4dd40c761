export { mochaHooks } from "./hooks.js";
export type { SnapshotOptions, MatchOptions } from "./options.js";
export { tableSnapshots } from "./plugin.js";
