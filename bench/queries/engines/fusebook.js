import { RecordBatchStreamWriter } from "apache-arrow";
import { SessionContext } from "fusebook";
import { job, measure } from "./measure.js";

const ctx = new SessionContext();

async function registerTables() {
  for (const [name, path] of Object.entries(job.tables)) {
    const df = path.endsWith(".csv") ? ctx.readCsv(path) : ctx.readParquet(path);
    ctx.registerView(name, job.fromFiles ? df : await df.cache());
  }
}

if (!job.fromFiles) await registerTables();
await measure(
  async ({ sql }) => {
    if (job.fromFiles) await registerTables();
    return ctx.sql(sql).toArrowTable();
  },
  (table) => RecordBatchStreamWriter.writeAll(table),
);
