import { createRequire } from "node:module";

/** Loads a package, or a module relative to this folder, on first use and synchronously. */
export const load: <Module>(specifier: string) => Module = createRequire(import.meta.url);
