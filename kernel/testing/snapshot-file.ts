import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/** The text of each snapshot, by its key. */
export type Snapshots = Map<string, string>;

const heading = "# Fusebook table snapshots";
const keyPrefix = "## ";
const indent = "    ";
/** Other tools keep `.snap` files in the same folder. */
const extension = ".tables.snap";

export function snapshotPath(testFile: string): string {
  return join(dirname(testFile), "__snapshots__", basename(testFile) + extension);
}

/** The test file that a snapshot file belongs to; undefined if the path is not one of ours. */
export function testFileOf(path: string): string | undefined {
  return path.endsWith(extension)
    ? join(dirname(path), "..", basename(path, extension))
    : undefined;
}

export function readSnapshots(path: string): Snapshots {
  const bodies = new Map<string, string[]>();
  let body: string[] | undefined;
  const lines = existsSync(path) ? readFileSync(path, "utf8").split(/\r?\n/) : [];
  for (const [at, line] of lines.entries()) {
    if (line.startsWith(keyPrefix)) bodies.set(line.slice(keyPrefix.length), (body = []));
    else if (line === "" || (body && line.startsWith(indent)))
      body?.push(line.slice(indent.length));
    else if (line.trim() !== heading) {
      throw new SyntaxError(
        `${path}:${at + 1}: this line is not part of a snapshot. Mend it, or delete the file.`,
      );
    }
  }
  return new Map(
    [...bodies].map(([key, text]) => [key, text.join("\n").replace(/^\n+|\n+$/g, "")]),
  );
}

/** Replaces the file atomically, sorted by key; with no snapshots, removes it. */
export function writeSnapshots(path: string, snapshots: Snapshots): void {
  if (snapshots.size === 0) return rmSync(path, { force: true });
  const sections = [...snapshots]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, text]) => {
      const lines = text.split("\n").map((line) => line && indent + line);
      return `${keyPrefix}${key}\n\n${lines.join("\n")}\n`;
    });
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, [`${heading}\n`, ...sections].join("\n"));
  renameSync(draft, path);
}
