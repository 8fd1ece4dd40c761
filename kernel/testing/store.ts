import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import {
  readSnapshots,
  snapshotPath,
  type Snapshots,
  testFileOf,
  writeSnapshots,
} from "./snapshot-file.js";
import type { Subject } from "./subject.js";
import { isFirstToAsk } from "./workers.js";

/** `add` writes only snapshots that are new; `check` writes nothing; `update` accepts every change. */
export type Mode = "add" | "check" | "update";

/** Whether nothing in this run can still want the snapshot that has this key. */
export type IsAbandoned = (testFile: string, key: string) => boolean;

const howToUpdate = "run the tests with UPDATE_SNAPSHOTS=1";

export function isSet(variable = ""): boolean {
  return !["", "0", "false"].includes(variable.toLowerCase());
}

export function modeFrom(env: NodeJS.ProcessEnv): Mode {
  return isSet(env.UPDATE_SNAPSHOTS) ? "update" : isSet(env.CI) ? "check" : "add";
}

/** The snapshots of one run of the tests. Nothing is written before `finish`. */
export class SnapshotStore {
  /** How many obsolete snapshots `finish` has left in place. */
  obsolete = 0;
  readonly #mode: Mode;
  readonly #files = new Map<string, Snapshots>();
  readonly #changed = new Set<string>();
  readonly #report: string[] = [];

  constructor(mode: Mode) {
    this.#mode = mode;
  }

  /** Compares or stores, as the mode says. Returns the lines of a failure, or none. */
  match(testFile: string, key: string, subject: Subject): string[] {
    const snapshots = this.#snapshotsOf(testFile);
    const stored = snapshots.get(key);
    const where = locate(testFile, key);
    if (stored === undefined && this.#mode === "check") {
      return [`The snapshot ${where} is missing, and CI is set. To write it, ${howToUpdate}.`];
    }
    if (stored !== undefined) {
      const differences = this.#differences(subject, stored);
      if (differences.length === 0) return [];
      if (this.#mode !== "update") {
        return [`The table differs from ${where}. To accept it, ${howToUpdate}.`, ...differences];
      }
    }
    snapshots.set(key, subject.text);
    this.#record(testFile, `${stored === undefined ? "Wrote" : "Updated"} the snapshot ${where}.`);
    return [];
  }

  /** Deals with obsolete snapshots and saves. Returns what the user should be told. */
  finish(testFiles: readonly string[], isAbandoned: IsAbandoned): string[] {
    for (const testFile of new Set([...testFiles, ...deletedNeighbours(testFiles)])) {
      const snapshots = this.#snapshotsOf(testFile);
      for (const key of snapshots.keys()) {
        if (existsSync(testFile) && !isAbandoned(testFile, key)) continue;
        const where = locate(testFile, key);
        if (this.#mode === "update") {
          snapshots.delete(key);
          this.#record(testFile, `Removed the obsolete snapshot ${where}.`);
        } else {
          this.obsolete++;
          this.#report.push(`The snapshot ${where} is obsolete. To remove it, ${howToUpdate}.`);
        }
      }
      if (this.#changed.has(testFile)) writeSnapshots(snapshotPath(testFile), snapshots);
    }
    return this.#report;
  }

  /** A snapshot that was stored in another format is a difference, which an update can mend. */
  #differences(subject: Subject, stored: string): string[] {
    try {
      return subject.differences(stored);
    } catch (error) {
      if (error instanceof SyntaxError) return [error.message];
      throw error;
    }
  }

  #snapshotsOf(testFile: string): Snapshots {
    let snapshots = this.#files.get(testFile);
    if (!snapshots) this.#files.set(testFile, (snapshots = readSnapshots(snapshotPath(testFile))));
    return snapshots;
  }

  #record(testFile: string, change: string): void {
    this.#changed.add(testFile);
    this.#report.push(change);
  }
}

function locate(testFile: string, key: string): string {
  return `"${key}" in ${relative(process.cwd(), snapshotPath(testFile))}`;
}

/** Test files that are gone, but whose snapshots lie beside those of this run. */
function deletedNeighbours(testFiles: readonly string[]): string[] {
  const folders = new Set(testFiles.map((testFile) => dirname(snapshotPath(testFile))));
  return [...folders]
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder).flatMap((name) => testFileOf(join(folder, name)) ?? []),
    )
    .filter((testFile) => !existsSync(testFile) && isFirstToAsk(testFile));
}
