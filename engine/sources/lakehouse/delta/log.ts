import { PlanError, quote } from "../../../errors.js";
import { type InputFile, readBytes } from "../../files/input-file.js";
import type { TableFolder } from "../folder.js";

export const LOG = "_delta_log";

/** The files that hold a version's state: perhaps a checkpoint, and the commits since it. */
export interface LogSegment {
  readonly version: number;
  readonly checkpoint: readonly InputFile[];
  readonly commits: readonly InputFile[];
}

const COMMIT = /^(\d{20})\.json$/;
const CHECKPOINT = /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.[\da-f-]{36})?\.(?:parquet|json)$/;

export function findSegment(folder: TableFolder, wanted: number | undefined): LogSegment {
  const commits = new Map<number, InputFile>();
  const checkpoints = new Map<number, InputFile[]>();
  const parts = new Map<string, InputFile[]>();
  for (const [name, file] of folder.list(LOG) ?? probe(folder, wanted)) {
    if (COMMIT.test(name)) commits.set(parseInt(name), file);
    const [, version, count] = CHECKPOINT.exec(name) ?? [];
    // A writer that failed can leave an empty checkpoint, or only some of its parts.
    if (!version || file.size === 0) continue;
    const key = count ? `${version} ${count}` : name;
    const found = [...(parts.get(key) ?? []), file];
    parts.set(key, found);
    if (found.length === Number(count ?? 1)) checkpoints.set(Number(version), found);
  }
  const latest = greatest([...commits.keys(), ...checkpoints.keys()]);
  const label = quote(folder.path);
  if (latest < 0)
    throw new PlanError(`${label} is not a Delta table: it has no commits in ${LOG}.`);
  const version = wanted ?? latest;
  if (version > latest)
    throw new PlanError(`${label} has no version ${version}. Its latest is ${latest}.`);
  const start = greatest([...checkpoints.keys()].filter((each) => each <= version));
  const since: InputFile[] = [];
  for (let at = start + 1; at <= version; at++) {
    const commit = commits.get(at);
    if (!commit)
      throw new PlanError(
        `Version ${version} of ${label} needs commit ${at}, which its log lacks.`,
      );
    since.push(commit);
  }
  return { version, checkpoint: checkpoints.get(start) ?? [], commits: since };
}

function greatest(versions: readonly number[]): number {
  return versions.reduce((a, b) => Math.max(a, b), -1);
}

/** A web server cannot be listed, so the files are asked for by the names that they would have. */
function probe(folder: TableFolder, wanted = Infinity): Map<string, InputFile> {
  const files = new Map<string, InputFile>();
  const has = (name: string): boolean => {
    const file = folder.find(`${LOG}/${name}`);
    if (file) files.set(name, file);
    return file !== undefined;
  };
  const padded = (number: number, digits = 20): string => String(number).padStart(digits, "0");
  const hint = folder.find(`${LOG}/_last_checkpoint`);
  const last: { version: number; parts?: number; v2Checkpoint?: { path: string } } | undefined =
    hint && JSON.parse(readBytes(hint, 0, hint.size).toString());
  let version = 0;
  if (last && last.version <= wanted) {
    const [stem, parts] = [`${padded(last.version)}.checkpoint`, last.parts ?? 0];
    let part = 1;
    while (part <= parts && has(`${stem}.${padded(part, 10)}.${padded(parts, 10)}.parquet`)) part++;
    if (part === 1) has(last.v2Checkpoint?.path ?? `${stem}.parquet`);
    version = last.version;
  }
  while (version <= wanted && has(`${padded(version)}.json`)) version++;
  return files;
}
