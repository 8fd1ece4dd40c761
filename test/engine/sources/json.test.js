import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { SessionContext } from "fusebook";
import iconv from "iconv-lite";
import { expectFailure, lines, rowsOf, typesOf, useScratch } from "./scratch.js";

const ctx = new SessionContext();

describe("reading JSON", () => {
  const scratch = useScratch();
  const read = (content, options) => ctx.readJson(scratch.file("data.json", content), options);

  const records = [
    { id: 1, name: 'Zoë "Z"', at: { tags: ["a"] } },
    { at: { x: 0.5 }, id: 2 },
  ];
  const asLines = records.map((record) => JSON.stringify(record)).join("\n");
  const forms = {
    lines: asLines,
    "CRLF and blank lines": asLines.replace("\n", "\r\n \r\n"),
    "an array": JSON.stringify(records),
    "an indented array": JSON.stringify(records, null, 2),
    "indented objects in a row": records
      .map((record) => JSON.stringify(record, null, 2))
      .join("\n"),
    "escaped letters": asLines.replace("ë", "\\u00eb").replace('"id"', '"\\u0069d"'),
    "UTF-16": Buffer.from(`\ufeff${asLines}`, "utf16le"),
    "Windows-1252": iconv.encode(asLines, "windows-1252"),
    gzip: gzipSync(JSON.stringify(records)),
  };
  for (const [name, content] of Object.entries(forms)) {
    it(`reads ${name}, with nested values and uneven keys`, async () => {
      expect(await read(content).toArray()).to.eql([
        { id: 1, name: 'Zoë "Z"', at: { tags: ["a"], x: null } },
        { id: 2, name: null, at: { tags: null, x: 0.5 } },
      ]);
    });
  }

  it("reads one object that has an item a line, as GeoJSON does", async () => {
    const content = `{"kind":"set","items":[${lines(20_000, (i) => `{"n":${i}},`)}{"n":-1}]}`;
    for (const options of [{}, { schema: { items: "List(Struct(n: Int64))" } }]) {
      const [items, ...others] = await read(content, options).collectColumn("items");
      expect([items.length, items.at(-1), others]).to.eql([20_001, { n: -1 }, []]);
    }
  });

  it("still skips a first line that is cut short", async () => {
    const df = read('{"a":[\n{"a":2}\n{"a":3}\n{"a":4}\n', { skipBadRows: true });
    expect(await df.collectColumn("a")).to.eql([2, 3, 4]);
  });

  it("keeps large integers, whole floats and the order of keys", async () => {
    const df = read('{"2":9007199254740993,"1":[12345678901234567890],"f":1.0,"n":NaN,"z":null}');
    expect(typesOf(df)).to.equal(
      "2: Int64, 1: List(Decimal128(38, 0)), f: Float64, n: Float64, z: Null",
    );
    expect(await df.toArray()).to.eql([
      { 2: 9007199254740993n, 1: ["12345678901234567890"], f: 1, n: NaN, z: null },
    ]);
  });

  it("reads a column of several kinds as text, and warns", async () => {
    expect(await rowsOf(read('{"v":1.50}\n{"v":"a"}\n{"v":[1, 2]}'))).to.eql([
      ["1.50"],
      ["a"],
      ["[1, 2]"],
    ]);
    expect(scratch.warnings[0]).to.include('Column "v"').and.include("number, string, array");
  });

  it("warns of numbers that it reads as text, at any depth", async () => {
    const cases = [
      ['{"a":9007199254740993}\n{"a":1.5}', 'types: { "a": "Utf8" }'],
      ['{"a":{"b":[9007199254740993,1.5]}}', 'Column "a.b" is read as text'],
      [`{"a":${"9".repeat(39)}}`, "digits"],
    ];
    for (const [content, warning] of cases) {
      expect(typesOf(read(content))).to.include("Utf8");
      expect(scratch.warnings.pop()).to.include(warning);
    }
  });

  it("warns of text that only looks plain, and mends it when asked", async () => {
    const content = '{"a":["New\\u00a0York"]}';
    expect(await rowsOf(read(content))).to.eql([[["New\u00a0York"]]]);
    expect(await rowsOf(read(content, { normalizeText: true }))).to.eql([[["New York"]]]);
    expect(scratch.warnings).to.have.length(1);
  });

  it("converts to declared types, and leaves out what a schema lacks", async () => {
    const content = '{"d":"2024-02-29","n":"12","p":0.10,"m":{"a":1},"other":1}';
    const schema = {
      d: "Date32",
      n: "Int8",
      p: "Decimal128(5, 2)",
      m: "Map(Utf8, Int64)",
      absent: "Utf8",
    };
    const expected = [new Date("2024-02-29"), 12, "0.10", new Map([["a", 1]]), null];
    expect(await rowsOf(read(content, { schema }))).to.eql([expected]);
  });

  it("names the line and the cause of an error", async () => {
    await expectFailure(
      () => read('{"a":1}\n{"a":2\n{"a":3}\n{"a":4}\n').count(),
      'data.json", line 2',
      "not JSON",
    );
    await expectFailure(() => read('[{"a":1},\n{"a":2}').count(), "line 2", "truncated");
    await expectFailure(() => read('[{"a":1}] [').count(), "nothing after the array");
    await expectFailure(() => read("[1, 2]"), "must be an object");
    await expectFailure(() => read("a,b\n1,2"), "line 1", "not JSON");
    await expectFailure(() => read(`{"a":${"[".repeat(10_000)}`), "data.json", "100 levels");
    const typed = read('{"a":{"b":1}}\n{"a":{"b":1.5}}', { types: { a: "Struct(b: Int64)" } });
    await expectFailure(
      () => typed.collect(),
      'line 2, column "a.b": "1.5" does not fit Int64',
      "Utf8",
    );
  });

  it("skips and counts bad rows when asked", async () => {
    const df = read('{"a":1}\n{"a":\n{"a":"x"}\n{"a":4}\n{"a":5}\n', {
      types: { a: "Int64" },
      skipBadRows: true,
    });
    expect(await rowsOf(df)).to.eql([[1], [4], [5]]);
    expect(df.fileReports()[0].skipped.badRows).to.equal(2);
  });

  it("takes the last of a repeated key, and keeps half a character well-formed", async () => {
    const df = read('{"a":{"x":1},"a":{"y":2},"s":"\\ud83d!"}');
    expect(await rowsOf(df)).to.eql([[{ x: null, y: 2 }, "\ufffd!"]]);
  });

  it("finds what is new after many records that are alike", () => {
    const usual = '{"n":1,"at":{"k":[1]},"z":null}';
    const odd = [
      ['{"n":1.5}', "n: Float64"],
      ['{"n":12345678901234567890}', "n: Decimal128(38, 0)"],
      ['{"at":{"k":[0.5]}}', "List(Float64)"],
      ['{"at":{"new":true}}', "new: Boolean"],
      ['{"z":"s"}', "z: Utf8"],
    ];
    for (const [record, type] of odd)
      expect(typesOf(read(`${lines(700, () => usual)}${record}\n${usual}`))).to.include(type);
  });

  it("reads ISO dates as dates when asked, at any depth", async () => {
    const content =
      '{"d":"2024-02-29","at":{"t":"2024-02-29T13:05:09.5+01:00"},"s":"2024-02-29"}\n{"s":"2024-02-30"}';
    expect(typesOf(read(content))).to.not.match(/Date|Time/);
    expect(await rowsOf(read(content, { inferDates: true }))).to.eql([
      [new Date("2024-02-29"), { t: new Date("2024-02-29T12:05:09.5Z") }, "2024-02-29"],
      [null, null, "2024-02-30"],
    ]);
  });

  describe("records under a key", () => {
    const wrapped = (items) =>
      `{"meta":{"n":[1]},"data":{"items":[${items}],"next":[{"id":"x"}]},"ok":true}`;

    it("are read with the option that a warning spells out", async () => {
      const content = wrapped('{"id":1},{"id":2}');
      expect(await read(content).count()).to.equal(1);
      expect(scratch.warnings[0]).to.include('records: "data.items"');
      for (const records of ["data.items", ["data", "items"]])
        expect(await read(content, { records }).toArray()).to.eql([{ id: 1 }, { id: 2 }]);
      expect(await read(content, { records: [] }).count()).to.equal(1);
      expect(scratch.warnings).to.have.length(1);
    });

    it("stream in pieces", async () => {
      const content = wrapped(Array.from({ length: 30_000 }, (_, id) => `{"id":${id}}`));
      for (const form of [content, gzipSync(content)]) {
        const ids = await read(form, { records: "data.items" }).collectColumn("id");
        expect(ids.join()).to.equal([...Array(30_000).keys()].join());
      }
    });

    it("must be there, in a file that is whole and has one object", async () => {
      const content = wrapped('{"id":1}');
      const count = (text, records = "data.items") => read(text, { records }).count();
      await expectFailure(
        () => count(content, "data.item"),
        '"data" lacks',
        'Did you mean "items"',
      );
      await expectFailure(() => count(content, "data"), "must lead to an array");
      await expectFailure(() => count("[]"), "not an object");
      await expectFailure(() => count(content.slice(0, -1)), "truncated");
      await expectFailure(() => count(`${content}\n${content}`), "line 2", "only one");
    });
  });

  describe("a large file", () => {
    const record = (i, more = "") => `{"n":${i},"text":"${'}\\"{'.repeat(60)}"${more}}`;

    it("cuts an array between its objects, and samples across it", async () => {
      const items = Array.from({ length: 35_000 }, (_, i) =>
        record(i, i > 30_000 ? ',"late":1' : ""),
      );
      const df = read(`[${items.join(",")}]`);
      expect(typesOf(df)).to.equal("n: Int64, text: Utf8, late: Int64");
      expect((await df.collectColumn("n")).join()).to.equal([...items.keys()].join());
    });

    it("refuses a key that the samples missed, unless types names it", async () => {
      const content = lines(35_000, (i) => record(i, i === 20_000 ? ',"rare":1' : ""));
      await expectFailure(() => read(content).count(), "line 20001", '"rare"', "types");
      expect(
        (await read(content, { types: { rare: "Int64" } }).collectColumn("rare")).indexOf(1),
      ).to.equal(20_000);
    });
  });
});
