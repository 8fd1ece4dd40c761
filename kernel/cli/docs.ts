import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { findFiles, type FoundFile } from "../docs/find-files.js";
import { type Regenerated, regenerate } from "../docs/regenerate.js";
import { describeFailure, describeStale } from "../docs/report.js";
import type { Site } from "../docs/site.js";
import { ForeignNotebook } from "../notebook/ipynb.js";
import { fileStamp, readText, writeText } from "../text-file.js";
import { UserError } from "../user-error.js";
import { printLine } from "./terminal.js";

interface DocsOptions {
  readonly check?: boolean;
  readonly watch?: boolean;
  readonly html?: string;
  readonly timeout: number;
}

type Status = "up to date" | "updated" | "stale" | "failed" | "skipped";

const pollMs = 300;
const mostAtOnce = 4;

export async function docs(paths: string[], options: DocsOptions): Promise<void> {
  const site =
    options.html === undefined
      ? undefined
      : new (await import("../docs/site.js")).Site(options.html);
  const job = new DocsJob(options, site);
  const { files, problems } = findFiles(paths);
  for (const problem of problems) printLine(process.stderr, problem);
  const statuses = await job.update(files);
  if (problems.length > 0 || statuses.includes("failed") || statuses.includes("stale")) {
    process.exitCode = 1;
  }
  if (statuses.includes("stale")) console.log("Run it again without --check to update the files.");
  if (!options.watch || problems.length > 0) return;

  console.log("Watching for changes. Ctrl-C stops.");
  // Polling sees new files, and saves that replace a file, alike on every system.
  for (;;) {
    await sleep(pollMs);
    await job.update(findFiles(paths).files);
  }
}

class DocsJob {
  /** Each file as it was when it last ran. */
  private readonly stamps = new Map<string, string | undefined>();

  constructor(
    private readonly options: DocsOptions,
    private readonly site: Site | undefined,
  ) {}

  /** Runs the files that are new or have changed, a few at a time, and reports them in order. */
  async update(files: readonly FoundFile[]): Promise<Status[]> {
    const due = files.filter(({ path }) => this.stamps.get(path) !== fileStamp(path));
    if (due.length === 0) return [];
    this.site?.plan(files.map(({ path }) => path));
    const runs = inTurns(due, Math.min(availableParallelism(), mostAtOnce), ({ path }) => {
      this.stamps.set(path, fileStamp(path));
      return regenerate(path, this.options.timeout);
    });
    const statuses: Status[] = [];
    for (const [index, file] of due.entries())
      statuses.push(await this.conclude(file, runs[index]));
    this.site?.writeIndex();
    console.log(summary(statuses));
    return statuses;
  }

  private async conclude({ path, isNamed }: FoundFile, run: Promise<Regenerated>): Promise<Status> {
    try {
      return this.apply(path, await run);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      if (error instanceof ForeignNotebook && !isNamed) return "skipped";
      printLine(process.stderr, error.message);
      return "failed";
    }
  }

  private apply(path: string, regenerated: Regenerated): Status {
    const { failures, before, after } = regenerated;
    for (const failure of failures) printLine(process.stderr, describeFailure(path, failure));
    if (this.options.check) {
      for (const diff of describeStale(path, before, after)) printLine(process.stdout, diff);
    }
    if (failures.length > 0) return "failed";
    this.site?.writePage(path, regenerated);
    if (after === before) return "up to date";
    if (this.options.check) return "stale";
    if (readText(path) !== before) {
      throw new UserError(`${path} was edited while its cells ran, so it was left as it is.`);
    }
    writeText(path, after);
    this.stamps.set(path, fileStamp(path));
    console.log(`${path}: updated`);
    return "updated";
  }
}

/** Starts `work` on each item, with at most `limit` under way. */
function inTurns<T, R>(items: readonly T[], limit: number, work: (item: T) => Promise<R>) {
  const idle: (() => void)[] = [];
  return items.map((item, index) => {
    const turn = new Promise<void>((start) => (index < limit ? start() : idle.push(start)));
    const result = turn.then(() => work(item));
    const next = (): void => idle.shift()?.();
    result.then(next, next);
    return result;
  });
}

/** Such as "3 files: 2 up to date, 1 stale". */
function summary(statuses: readonly Status[]): string {
  const counts = [...new Set(statuses)].map(
    (status) => `${statuses.filter((each) => each === status).length} ${status}`,
  );
  return `${statuses.length} file${statuses.length === 1 ? "" : "s"}: ${counts.join(", ")}`;
}
