import { createRequire } from "node:module";

const require = createRequire(import.meta.url);

/**
 * Loads a package, or a module relative to this folder, on first use. It is synchronous because
 * building a query is.
 */
export function load<Module>(specifier: string): Module {
  return require(specifier) as Module;
}
