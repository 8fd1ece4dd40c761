// Imports the package, fills a template, and reads a large file on worker threads.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { col, functions as f, SessionContext, withFormatter } from "fusebook";

const small = new SessionContext().sql("SELECT '<b>' AS tag");
assert.match(await small.toHtml(), /<td[^>]*>&lt;b&gt;<\/td>/);
const template = "<p>{{rows.length}} row</p>";
assert.match(await withFormatter({ template }, () => small.toHtml()), /<p>1 row<\/p>/);

const loaded = Object.keys(createRequire(import.meta.url).cache);
assert.deepEqual(
  loaded.filter((path) => /node_modules[\\/](@?tslab|zeromq)/.test(path)),
  [],
);

let workers = 0;
process.on("worker", () => workers++);
const [path, expected] = process.argv.slice(2);
const large = new SessionContext({ threads: 2 }).readCsv(path);
const [{ total }] = await large.aggregate([], [f.sum(col("n")).alias("total")]).toArray();
assert.equal(total, Number(expected));
assert.ok(workers > 0, "no worker thread started");
