import { expect } from "chai";
import fc from "fast-check";
import { fromValues, toValues } from "#engine/columns/values.js";
import { makeCall } from "#engine/sinks/encoder.js";
import { writeFormat } from "#engine/sinks/write.js";
import { openSource } from "#engine/sources/open.js";
import { Stores } from "#engine/storage/locate.js";
import * as t from "#engine/types/data-type.js";
import { parseType, typeName } from "#engine/types/type-name.js";
import { exactRange, toExact } from "#engine/types/value.js";
import { useScratch } from "../sources/scratch.js";

async function* makeCalls(calls) {
  for await (const call of calls) yield makeCall(call);
}

const FLAT = [
  ...[
    "Boolean",
    "Utf8",
    "Utf8",
    "Binary",
    "Int8",
    "Int32",
    "Int64",
    "UInt16",
    "UInt32",
    "UInt64",
    "Float32",
    "Float64",
  ],
  ...[
    "Decimal128(9, 2)",
    "Decimal128(18, 0)",
    "Decimal128(38, 10)",
    "Decimal256(60, 5)",
    "Date32",
    "Time32(s)",
    "Time64(ns)",
  ],
  ...[
    "Timestamp(s)",
    'Timestamp(ms, "Asia/Tokyo")',
    'Timestamp(us, "UTC")',
    "Timestamp(ns)",
    "Duration(ms)",
    "Null",
  ],
].map(parseType);

const flat = fc.constantFrom(...FLAT);
const { nested } = fc.letrec((tie) => ({
  nested: fc.oneof(
    { maxDepth: 3 },
    flat,
    tie("nested").map(t.listType),
    tie("nested").map((value) => t.mapType(t.UTF8, value)),
    fc.tuple(tie("nested"), flat).map(([a, b]) =>
      t.structType([
        { name: "a", type: a },
        { name: "b c", type: b },
      ]),
    ),
  ),
}));

const string = fc.string({ unit: fc.constantFrom(...'ab ,;"\n\r\t\\é😀=0', "NA"), maxLength: 6 });
const whole = (min, max) =>
  fc.oneof(fc.bigInt(BigInt(min), BigInt(max)), fc.bigInt(0n, 2n)).map(toExact);

function valueOf(type, isFinite) {
  const inner = (child) => valueOf(child, isFinite);
  const floats = { noNaN: isFinite, noDefaultInfinity: isFinite };
  const ticks = BigInt(t.TICKS_PER_SECOND[type.unit] ?? 1);
  const present = {
    null: () => fc.constant(null),
    boolean: () => fc.boolean(),
    utf8: () => string,
    binary: () => fc.uint8Array({ maxLength: 5 }),
    float: () => (type.bits === 32 ? fc.float(floats) : fc.double(floats)),
    date: () => whole(-700_000, 2_900_000),
    time: () => whole(0, 86_400n * ticks - 1n),
    timestamp: () => whole(-(2n ** 30n) * ticks, 2n ** 33n * ticks),
    list: () => fc.array(inner(type.item), { maxLength: 3 }),
    map: () => fc.array(fc.tuple(string, inner(type.value)), { maxLength: 3 }),
    struct: () => fc.tuple(...type.fields.map((field) => inner(field.type))),
  }[type.kind];
  return fc.option(present ? present() : whole(...exactRange(type)), { freq: 4 });
}

const tableOf = (type, isFinite) =>
  fc.array(type, { minLength: 1, maxLength: 4 }).chain((types) =>
    fc.record({
      fields: fc.constant(types.map((each, k) => ({ name: `c ${k}`, type: each }))),
      rows: fc.array(fc.tuple(...types.map((each) => valueOf(each, isFinite))), {
        maxLength: 30,
        size: "max",
      }),
    }),
  );

async function readRows(source) {
  const request = { projection: [...source.fields.keys()], filters: [], limit: null, batchSize: 7 };
  const rows = [];
  for await (const batch of source.scan({ ...request, signal: new AbortController().signal })) {
    const columns = batch.columns.map(toValues);
    for (let row = 0; row < batch.length; row++) rows.push(columns.map((values) => values[row]));
  }
  return rows;
}

const codec = fc.constantFrom("zstd", "snappy", "gzip", "brotli", "uncompressed");
const zipped = fc.constantFrom("gzip", "uncompressed");
const FORMATS = {
  csv: [
    tableOf(flat, false),
    { compression: zipped, delimiter: fc.constantFrom(",", ";", "\t", "|") },
  ],
  json: [tableOf(nested, true), { compression: zipped, array: fc.boolean() }],
  parquet: [
    tableOf(nested, false),
    { compression: codec, rowGroupSize: fc.integer({ min: 1, max: 40 }) },
  ],
  arrow: [tableOf(fc.oneof(nested, flat), false), { stream: fc.boolean() }],
};

describe("random tables", () => {
  const scratch = useScratch();

  for (const [format, [table, options]] of Object.entries(FORMATS)) {
    it(`come back from ${format} unchanged`, async () => {
      const property = fc.asyncProperty(
        table,
        fc.record(options),
        async ({ fields, rows }, writing) => {
          const batches = [rows.slice(0, 11), rows.slice(11)].map((part) => ({
            length: part.length,
            columns: fields.map(({ type }, k) =>
              fromValues(
                type,
                part.map((row) => row[k]),
              ),
            ),
          }));
          const target = new Stores().locate(scratch.path("table"));
          await writeFormat(format, { fields, batches, makeCalls }, target, writing);
          // Text does not state its types.
          const reading = {
            csv: { schema: fields, keepEmptyRows: true },
            json: { schema: fields },
          }[format];
          const source = openSource(new Stores(), format, scratch.path("table"), reading);
          expect(source.fields.map(({ type }) => typeName(type))).to.eql(
            fields.map(({ type }) => typeName(type)),
          );
          expect(await readRows(source)).to.eql(rows);
        },
      );
      await fc.assert(property, { seed: 7, numRuns: 100 });
    });
  }
});
