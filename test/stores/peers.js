import { expect } from "chai";
import { col, functions as f, lit } from "../../dist/index.js";

const text = (row) => JSON.stringify(row, (_, v) => (typeof v === "bigint" ? `${v}n` : v));

/** A frame's rows in an order that depends only on their values, which are shown as the engine's text. */
export async function sortedRows(df) {
  const names = df.schema().fields.map(({ name }) => name);
  const isFlat = (k) => !/List|Struct|Map|Binary|Null/.test(df.schema().fields[k].type);
  const shown = names.map((name, k) =>
    isFlat(k) ? col(`"${name}"`).cast("Utf8").alias(name) : name,
  );
  const rows = await df.select(...shown).toArray();
  return rows.map((row) => text(row).replaceAll("+00:00", "Z")).sort();
}

/** Checks that filters at and around each flat column's values keep the rows that they do in memory. */
export async function expectSoundPruning(table, most = 4) {
  const inMemory = await table.cache();
  for (const { name, type } of table.schema().fields) {
    if (/List|Struct|Map|Null/.test(type)) continue;
    const column = col(`"${name}"`);
    const spelt = /Binary/.test(type) ? column : column.cast("Utf8");
    const rows = await inMemory
      .filter(column.isNotNull())
      .sort(column)
      .select(spelt.alias("v"))
      .toArray();
    const picks = Array.from({ length: most }, (_, k) =>
      Math.round((k * (rows.length - 1)) / (most - 1)),
    );
    const values = [...new Set(rows.length > 0 ? picks.map((k) => rows[k].v) : [])];
    const tests = [
      column.isNull(),
      column.isNotNull(),
      ...values.flatMap((value) =>
        ["eq", "ne", "lt", "le", "gt", "ge"].map((op) => column[op](lit(value).cast(type))),
      ),
    ];
    const counts = tests.map((filter, k) => f.count(lit(1), { filter }).alias(`n${k}`));
    const expected = Object.values((await inMemory.aggregate([], counts).toArray())[0]);
    for (const [k, test] of tests.entries())
      expect(await table.filter(test).count(), String(test)).to.equal(expected[k]);
  }
}
