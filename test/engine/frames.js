import { createHash } from "node:crypto";
import { expect } from "chai";
import { SessionContext } from "fusebook";
import { toValues } from "#engine/columns/values.js";

/** A frame from columns, in batches of two rows so that every test crosses a batch's edge. */
export function frame(columns, options) {
  return new SessionContext({ batchSize: 2 }).fromColumns(columns, options);
}

/** A frame's result as an object of columns. */
export async function columnsOf(df, options) {
  const rows = await df.toArray(options);
  const names = rows.length > 0 ? Object.keys(rows[0]) : namesOf(df);
  return Object.fromEntries(names.map((name) => [name, rows.map((row) => row[name])]));
}

/** Compares values, and also the order of the columns. */
export async function expectColumns(df, expected) {
  expect(Object.entries(await columnsOf(df))).to.deep.equal(Object.entries(expected));
}

export function namesOf(df) {
  return df.schema().fields.map((field) => field.name);
}

/** The error that a promise fails with. */
export function failureOf(promise) {
  return promise.then(
    () => expect.fail("expected a failure"),
    (error) => error,
  );
}

/** What `action` prints with console.log. */
export async function printedBy(action) {
  const { log } = console;
  const lines = [];
  console.log = (_format, text) => lines.push(text);
  try {
    await action();
  } finally {
    console.log = log;
  }
  return lines.join("\n");
}

/** A digest of a large result, which is streamed. It depends on the rows' order, and not on the batches. */
export async function digestOf(df) {
  const hashes = df.plan.columns.map(() => createHash("sha1"));
  const written = (value) => (Array.isArray(value) ? `[${value.map(written)}]` : String(value));
  for await (const { columns } of df.query("digest").stream()) {
    columns.forEach((column, k) => hashes[k].update(`${toValues(column).map(written)},`));
  }
  return hashes.map((hash) => hash.digest("hex")).join();
}
