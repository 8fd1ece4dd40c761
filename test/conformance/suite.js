// Finds the suite's files, and lays out a folder to run them in.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { globSync } from "tinyglobby";
import { readRecords } from "./records.js";

/** The files that need something which only DataFusion's Rust harness can register. */
export const LEFT_OUT = {
  spark: "Spark's functions and dialect, from another crate",
  "async_udf.slt": "an asynchronous function",
  "cast_extension_type_metadata.slt": "a type planner",
  "information_schema_table_types.slt": "a table provider that calls itself temporary",
  "metadata.slt": "tables with field metadata",
  "union_function.slt": "a table with a union column",
};

/** The files under each of `names`, with or without .slt; by default all but those left out. */
export function findFiles(suite, names) {
  const find = (patterns, ignore) => {
    const found = globSync(patterns, { cwd: suite, ignore }).sort();
    if (found.length === 0) throw new Error(`${suite} has no file ${patterns[0]}.`);
    return found;
  };
  if (names.length === 0) return find(["**/*.slt"], Object.keys(LEFT_OUT));
  return names.flatMap((name) => {
    const stem = relative(suite, resolve(suite, name)).replace(/\.slt$/, "");
    return find([`${stem}.slt`, `${stem}/**/*.slt`]);
  });
}

/** A file's records, each with its `place` as `file:line` within the suite. */
export function recordsOf(suite, name) {
  return readRecords(join(suite, name)).map((record) => ({
    ...record,
    place: relative(suite, record.place).replaceAll("\\", "/"),
  }));
}

/**
 * Records read `../../testing/…` and write to `test_files/scratch`. This runs `work` in a mirror of
 * the checkout, made of links, so that they find their data and write nothing into it.
 */
export async function inMirror(suite, work) {
  const root = mkdtempSync(join(tmpdir(), "fusebook-conformance-"));
  const before = process.cwd();
  try {
    let [original, mirror] = [resolve(suite, "../../.."), root];
    const steps = relative(original, suite).split(/[\\/]/);
    for (const [depth, step] of [...steps, "scratch"].entries()) {
      const own = depth === steps.length - 1 ? "test_files" : step;
      for (const name of readdirSync(original)) {
        if (name !== step && name !== own) symlinkSync(join(original, name), join(mirror, name));
      }
      [original, mirror] = [join(original, step), join(mirror, own)];
      mkdirSync(mirror);
    }
    process.chdir(dirname(dirname(mirror)));
    return await work();
  } finally {
    process.chdir(before);
    rmSync(root, { recursive: true });
  }
}
