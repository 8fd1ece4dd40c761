export { mochaHooks } from "./hooks.js";
export type { SnapshotOptions, TableOptions } from "./options.js";
export { tableSnapshots } from "./plugin.js";
