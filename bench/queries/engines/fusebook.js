import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { job, serve } from "./serve.js";

const entry = join(job.build ?? join(import.meta.dirname, "..", "..", ".."), "dist", "index.js");
const { SessionContext } = await import(pathToFileURL(entry));
// Only the copy of Arrow that made a table can write it.
const arrow = createRequire(entry).resolve("apache-arrow").replace(/js$/, "mjs");
const { RecordBatchStreamWriter } = await import(pathToFileURL(arrow));
const ctx = new SessionContext({ threads: job.threads });

/** The time that the queries spent in jobs of several tasks, which more threads would have shared. */
async function watchParallelTime() {
  const { Execution } = await import("#engine/exec/execution.js");
  const { run } = Execution.prototype;
  const executions = [];
  Execution.prototype.run = function (...args) {
    executions.push(this);
    return run.apply(this, args);
  };
  return () => ({
    parallel: executions.splice(0).reduce((total, each) => total + each.parallelMilliseconds, 0),
  });
}

function read(path) {
  if (path.endsWith(".csv")) return ctx.readCsv(path);
  return path.endsWith(".json") ? ctx.readJson(path) : ctx.readParquet(path);
}

function register(tables) {
  for (const [name, path] of Object.entries(tables)) ctx.registerView(name, read(path));
}

function write(df, path) {
  if (path.endsWith(".csv")) return df.writeCsv(path);
  if (path.endsWith(".json")) return df.writeJson(path);
  return df.writeParquet(path, { compression: "snappy" });
}

await serve({
  holds: "dictionary codes for all text that repeats",
  async load() {
    register(job.registered);
    for (const [name, path] of Object.entries(job.loaded)) {
      ctx.registerView(name, await read(path).cache());
    }
  },
  run({ sql, opened, output }) {
    register(opened);
    return output ? write(ctx.sql(sql), output) : ctx.sql(sql).toArrowTable();
  },
  takeFigures: job.threads === 1 && !job.build ? await watchParallelTime() : undefined,
  toArrowStream: (table) => RecordBatchStreamWriter.writeAll(table),
});
