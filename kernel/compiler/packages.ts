import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { packageRoot } from "../installation.js";

/** The packages that a cell can import from any folder. */
export const providedPackage = /^(fusebook|apache-arrow)(\/|$)/;

/** The copy of Fusebook that cells in `folder` use: their project's if it has one, or the kernel's. */
export function fusebookRootFor(folder: string): string {
  try {
    return dirname(createRequire(join(folder, "cell.js")).resolve("fusebook/package.json"));
  } catch {
    return packageRoot;
  }
}

/** The compiler's `paths` for the provided packages. Arrow is always the engine's own. */
export function providedTypePaths(fusebookRoot: string): Record<string, string[]> {
  const manifest = join(fusebookRoot, "package.json");
  const { exports } = JSON.parse(readFileSync(manifest, "utf8")) as {
    exports: Record<string, { types?: string }>;
  };
  const arrowRoot = dirname(createRequire(manifest).resolve("apache-arrow"));
  const paths: Record<string, string[]> = {
    "apache-arrow": [join(arrowRoot, "Arrow.node.d.ts")],
    "apache-arrow/*": [join(arrowRoot, "*")],
    // Lets the compiler name a variable's type even if the package does not export that type.
    "fusebook/dist/*": [join(fusebookRoot, "dist", "*")],
  };
  for (const [entry, { types }] of Object.entries(exports)) {
    if (types) paths[`fusebook${entry.slice(1)}`] = [join(fusebookRoot, types)];
  }
  return paths;
}
