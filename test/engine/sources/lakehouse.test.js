import { appendFileSync, cpSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { expect } from "chai";
import { memoryFile } from "#engine/sources/files/input-file.js";
import { decodeDeletionVector } from "#engine/sources/lakehouse/deletion-vector.js";
import { DeleteIndex } from "#engine/sources/lakehouse/iceberg/deletes.js";
import { project } from "#engine/sources/lakehouse/iceberg/transforms.js";
import * as t from "#engine/types/data-type.js";
import { col, SessionContext } from "../../../dist/index.js";
import { startServer } from "../storage/server.js";
import { expectFailure, rowsOf, typesOf, useScratch } from "./scratch.js";

// test/stores/tables.check.js has many more tables, beside deltalake and pyiceberg.

const SAMPLES = join(import.meta.dirname, "../../../notebooks/tables");
const FIRST = [
  ["Oslo", 120, 2023],
  ["Lima", 95, 2023],
  ["Pune", 310, 2023],
];
const ALL = [
  ...FIRST.map((row) => [...row, null]),
  ["Oslo", 135, 2024, "Ada"],
  ["Lima", 88, 2024, null],
];

describe("Delta Lake and Iceberg", () => {
  const scratch = useScratch();
  let [ctx, delta, iceberg] = [];
  beforeEach(() => {
    ctx = new SessionContext();
    cpSync(SAMPLES, scratch.folder, { recursive: true });
    [delta, iceberg] = [scratch.path("delta"), scratch.path("iceberg")];
  });
  const logFile = (version, ending = "json") =>
    `delta/_delta_log/${String(version).padStart(20, "0")}.${ending}`;
  const commit = (version, ...actions) =>
    scratch.file(logFile(version), actions.map((each) => JSON.stringify(each)).join("\n"));
  const actionOf = (version, kind) =>
    readFileSync(scratch.path(logFile(version)), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line)[kind])
      .find(Boolean);
  /** Text, since a snapshot's ID is too long for a number. */
  const editMetadata = (from, to, name = "v1") => {
    const text = readFileSync(`${iceberg}/metadata/v1.metadata.json`, "utf8");
    expect(text.replace(from, to)).not.to.equal(text);
    return scratch.file(`iceberg/metadata/${name}.metadata.json`, text.replace(from, to));
  };

  it("reads the latest version and an earlier one, of a table that was moved", async () => {
    for (const df of [ctx.readDelta(delta), ctx.readIceberg(iceberg)]) {
      expect(typesOf(df)).to.equal("city: Utf8, visits: Int64, year: Int64, guide: Utf8");
      expect(await rowsOf(df)).to.eql(ALL);
    }
    expect(await rowsOf(ctx.readDelta(delta, { version: 0 }))).to.eql(FIRST);
    const tagged = ctx.readIceberg(iceberg, { snapshot: "end-of-2023" });
    expect(await rowsOf(tagged)).to.eql(FIRST);
    expect(await rowsOf(ctx.readIceberg(iceberg, tagged.fileReports()[0].detected))).to.eql(FIRST);
    expect(scratch.warnings).to.eql([]);
  });

  it("keeps the version that it opened, and leaves out removed files in SQL by path", async () => {
    ctx.registerDelta("before", delta);
    commit(2, { remove: actionOf(1, "add") });
    expect(await ctx.table("before").count()).to.equal(5);
    expect(await ctx.sql(`select * from '${delta}'`).count()).to.equal(3);
    expect(ctx.readFile(`${iceberg}/`).fileReports()[0]).to.include({
      format: "Iceberg",
      files: 2,
    });
  });

  it("is an external table that SQL cannot write to", async () => {
    await ctx.run(`create external table d stored as delta location '${delta}' options ('version' '0');
      create external table i stored as iceberg location '${iceberg}' options ('snapshot' 'end-of-2023')`);
    for (const name of ["d", "i"]) {
      expect(await rowsOf(ctx.table(name))).to.eql(FIRST);
      await expectFailure(
        () => ctx.run(`insert into ${name} values ('a', 1, 2)`),
        "Writing to a Delta Lake or Iceberg table",
      );
    }
    await expectFailure(
      () => ctx.run(`create external table e (a int) stored as delta location '${delta}'`),
      "describes itself",
    );
  });

  it("opens no file that a filter rules out, and names one that is missing", async () => {
    rmSync(`${delta}/year=2023`, { recursive: true });
    for (const filter of [col("year").eq(2024), col("visits").lt(90)])
      expect(await ctx.readDelta(delta).filter(filter).count()).to.be.above(0);
    await expectFailure(() => ctx.readDelta(delta).count(), "year=2023/part-", "is missing");
  });

  it("names what is wrong with a path, a version or a snapshot", async () => {
    await expectFailure(() => ctx.readDelta(iceberg), "is not a Delta table");
    await expectFailure(() => ctx.readIceberg(delta), "No Iceberg metadata");
    await expectFailure(() => ctx.readDelta(delta, { version: 2 }), "Its latest is 1");
    await expectFailure(() => ctx.readDelta(delta, { snapshot: 2 }), "snapshot");
    await expectFailure(() => ctx.readIceberg(iceberg, { snapshot: "x" }), '"main", "end-of-2023"');
    await expectFailure(
      () => ctx.readIceberg(iceberg, { snapshot: 2 ** 60 }),
      "a bigint or a string",
    );
    commit(3, { remove: actionOf(1, "add") });
    await expectFailure(() => ctx.readDelta(delta), "needs commit 2");
  });

  it("refuses a log that is cut short, and passes over a checkpoint that is", async () => {
    scratch.file(logFile(1, "checkpoint.0000000001.0000000002.parquet"), "PAR1");
    expect(await ctx.readDelta(delta).count()).to.equal(5);
    appendFileSync(scratch.path(logFile(1)), '\n{"remove":{"pa');
    await expectFailure(() => ctx.readDelta(delta), "1.json", "truncated or damaged");
  });

  it("follows a checkpoint's sidecars", async () => {
    const { path, partitionValues } = actionOf(1, "add");
    const state = ["protocol", "metaData"].map((kind) => ({ [kind]: actionOf(0, kind) }));
    await ctx
      .sql("select {'path': $path, 'partitionValues': map {'year': $year}} as add", {
        path,
        ...partitionValues,
      })
      .writeParquet(`${delta}/_delta_log/_sidecars/a b.parquet`);
    const lines = [...state, { sidecar: { path: "a%20b.parquet" } }].map((each) =>
      JSON.stringify(each),
    );
    scratch.file(
      logFile(7, "checkpoint.80a083e8-7026-4e79-81be-64bd76c43a11.json"),
      lines.join("\n"),
    );
    expect(await rowsOf(ctx.readDelta(delta))).to.eql(ALL.slice(3).map((row) => row.slice(0, 3)));
  });

  it("refuses the features that it lacks", async () => {
    commit(2, {
      protocol: { minReaderVersion: 3, readerFeatures: ["timestampNtz", "catalogManaged"] },
    });
    await expectFailure(() => ctx.readDelta(delta), 'not supported: "catalogManaged".');
    commit(2, { protocol: { minReaderVersion: 4 } });
    await expectFailure(() => ctx.readDelta(delta), "a reader of version 4");
    for (const [from, to, message] of [
      ['"format-version":2', '"format-version":4', "format version 4"],
      [/"string"/g, '"variant"', 'The type "variant" of "city"'],
      [/"manifest-list"/g, '"key-id":"k","manifest-list"', "Encrypted"],
    ])
      await expectFailure(() => ctx.readIceberg(editMetadata(from, to, "other")), message);
  });

  it("gives older files a new field's default", async () => {
    editMetadata('"name":"guide"', '"name":"guide","initial-default":"none"');
    expect((await rowsOf(ctx.readIceberg(iceberg).select("guide"))).flat()).to.eql([
      "none",
      "none",
      "none",
      "Ada",
      null,
    ]);
  });

  it("looks past a version hint, and says when it guesses the current metadata", async () => {
    editMetadata(/"city"/g, '"town"', "v2");
    expect(typesOf(ctx.readIceberg(iceberg))).to.include("town");
    rmSync(`${iceberg}/metadata/version-hint.text`);
    expect(typesOf(ctx.readIceberg(iceberg))).to.include("town");
    expect(scratch.warnings.join()).to.include('v2.metadata.json" is the newest');
    renameSync(`${iceberg}/metadata/v2.metadata.json`, `${iceberg}/metadata/00001-a.metadata.json`);
    await expectFailure(() => ctx.readIceberg(iceberg), "are the newest");
  });

  it("does not let a table on the web name a local file", async () => {
    const server = await startServer();
    try {
      await server.serve(scratch.folder);
      const [name] = readdirSync(`${delta}/year=2024`);
      commit(2, { add: { ...actionOf(1, "add"), path: `file://${delta}/year=2024/${name}` } });
      expect(await ctx.readDelta(delta).count()).to.equal(7);
      await expectFailure(() => ctx.readDelta(`${server.url}/delta`).count(), "outside its store");
    } finally {
      await server.stop();
    }
  });

  it("decodes a deletion vector, and refuses one that disagrees with its count", () => {
    // Two bitmaps: an array of 3 and 7, and above 2^32 a run from 65,537 to 65,539.
    const hex =
      "d1d33964 0200000000000000 00000000 3a300000 01000000 0000 0100 10000000 0300 0700 01000000 3b300000 01 0100 0200 0100 0100 0200";
    const bytes = Buffer.from(hex.replaceAll(" ", ""), "hex");
    const high = [65537, 65538, 65539].map((row) => 2 ** 32 + row);
    expect([...decodeDeletionVector(bytes, 5)]).to.eql([3, 7, ...high]);
    expect(() => decodeDeletionVector(bytes, 4)).to.throw("too many");
    expect(() => decodeDeletionVector(bytes, 6)).to.throw("too few");
  });

  it("lets an Iceberg deletion vector take the place of position deletes", async () => {
    const vector = Buffer.from(
      "d1d339640100000000000000000000003a30000001000000000001001000000003000700",
      "hex",
    );
    const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
    const puffin = Buffer.concat([
      Buffer.from("PFA1"),
      word(vector.length),
      vector,
      word(crc32(vector)),
    ]);
    const index = new DeleteIndex({
      signal: new AbortController().signal,
      file: async () => memoryFile(puffin),
    });
    const data = { file_path: "a", sequence: 2, specId: 0, partitionValues: [] };
    const deletes = { ...data, content: 1, referenced_data_file: "a", record_count: 2 };
    index.add({ ...deletes, file_format: "PARQUET" });
    index.add({
      ...deletes,
      file_format: "PUFFIN",
      content_offset: 4,
      content_size_in_bytes: puffin.length - 4,
    });
    expect([...(await index.deletesOf(data)).positions]).to.eql([3, 7]);
    for (const other of [{ file_path: "b" }, { sequence: 3 }])
      expect((await index.deletesOf({ ...data, ...other })).positions).to.have.length(0);
    puffin[puffin.length - 5] ^= 1;
    await expectFailure(() => index.deletesOf(data), "fails its checksum");
  });

  it("hashes to buckets as the examples in Iceberg's specification do", () => {
    const most = 2 ** 31 - 1;
    for (const [type, value, hash] of [
      [t.INT32, 34, 2017239379],
      [t.decimalType(9, 2), 1420, -500754589],
      [t.DATE32, 17486, -653330422],
      [t.timestampType("us"), 1510871468000000, -2047944441],
      [t.timestampType("ns"), 1510871468000001001n, -1207196810],
      [t.UTF8, "iceberg", 1210000089],
      [t.BINARY, Uint8Array.of(0, 1, 2, 3), -188683207],
    ]) {
      const { filter } = project(
        { column: 0, operator: "=", values: [value] },
        type,
        `bucket[${most}]`,
      );
      expect(filter.values).to.eql([hash & most]);
    }
  });
});
