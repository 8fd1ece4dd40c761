import { join } from "node:path";
import { providedTypePaths } from "./packages.js";
import { nodeTypeRoot, ts, type TS } from "./tslab.js";

/** The standard library, by the first release of Node that has it. */
const libraries: readonly [node: number, names: string][] = [
  [20, "es2023 es2024.string es2024.regexp es2024.arraybuffer esnext.disposable"],
  [22, "es2024 es2025.collection es2025.iterator esnext.array"],
  [24, "es2025 esnext.error"],
];

/** What differs from tslab's settings. */
export function cellOptions(fusebookRoot: string): TS.CompilerOptions {
  const node = parseInt(process.versions.node);
  const names = libraries.flatMap(([since, all]) => (node >= since ? all.split(" ") : []));
  return {
    // The latest target in which the compiler still rewrites what Node 20 cannot parse.
    target: ts.ScriptTarget.ES2024,
    // Unlike tslab's choice, this one reads the `exports` of a package.
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    allowImportingTsExtensions: true,
    noUncheckedSideEffectImports: false,
    paths: providedTypePaths(fusebookRoot),
    typeRoots: [nodeTypeRoot],
    lib: names.map((name) => `lib.${name}.d.ts`),
    types: ["node", join(import.meta.dirname, "globals")],
    checkJs: false,
    sourceMap: true,
  };
}
