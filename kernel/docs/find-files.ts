import { realpathSync, type Stats } from "node:fs";
import { join, normalize } from "node:path";
import { globSync } from "tinyglobby";
import { statsOf } from "../text-file.js";

export interface FoundFile {
  readonly path: string;
  /** Whether it was named itself, rather than by its folder or a glob. */
  readonly isNamed: boolean;
}

const documentName = /\.(md|markdown|ipynb)$/i;
const globOptions = { expandDirectories: false, followSymbolicLinks: false };

/** The Markdown files and notebooks that the paths name, each once, and why any path names none. */
export function findFiles(paths: readonly string[]): { files: FoundFile[]; problems: string[] } {
  const files = new Map<string, FoundFile>();
  const problems: string[] = [];
  for (const given of paths) {
    const stats = statsOf(given);
    const isNamed = stats?.isFile() ?? false;
    const found = (isNamed ? [given] : search(given, stats)).filter((path) =>
      documentName.test(path),
    );
    if (found.length === 0) {
      const what = isNamed ? "is not a Markdown file or a notebook" : "matches no file";
      problems.push(`${given} ${what}. Name .md or .ipynb files, or folders that hold some.`);
    }
    for (const path of found.sort().map(normalize)) {
      const real = realpathSync(path);
      if (isNamed || !files.has(real)) files.set(real, { path, isNamed });
    }
  }
  return { files: [...files.values()], problems };
}

/** Leaves out node_modules and what starts with a dot, such as Jupyter's checkpoints. */
function search(given: string, stats: Stats | undefined): string[] {
  const ignore = given.includes("node_modules") && !stats ? [] : ["**/node_modules/**"];
  if (given === "") return [];
  if (!stats) return globSync(given, { ...globOptions, ignore });
  return globSync("**/*", { ...globOptions, ignore, cwd: given }).map((path) => join(given, path));
}
