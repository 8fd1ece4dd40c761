import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { SessionContext } from "fusebook";
import iconv from "iconv-lite";
import { expectFailure, lines, rowsOf, typesOf, useScratch } from "./scratch.js";

const ctx = new SessionContext();
const day = (text) => new Date(text);

describe("reading CSV", () => {
  const scratch = useScratch();
  const read = (content, options) => ctx.readCsv(scratch.file("data.csv", content), options);
  const column = (cells, options) =>
    read(`id;v\n${cells.map((cell, i) => `${i};${cell}`).join("\n")}`, options).select("v");

  describe("the same table, as people save it", () => {
    const clean = "id,name,price\n1,Zoë,1234.5\n2,José €,-2.25\n";
    const utf16 = Buffer.from(clean, "utf16le");
    const forms = {
      semicolons: clean.replaceAll(",", ";"),
      tabs: clean.replaceAll(",", "\t"),
      pipes: clean.replaceAll(",", "|"),
      "a sep= line": `sep=:\r\n${clean.replaceAll(",", ":")}`,
      "a byte-order mark": `\ufeff${clean}`,
      "UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le"),
      "UTF-16 without a mark": utf16,
      "big-endian UTF-16": Buffer.from(`\ufeff${clean}`, "utf16le").swap16(),
      gzip: gzipSync(`\ufeff${clean}`),
      CRLF: clean.replaceAll("\n", "\r\n"),
      CR: clean.replaceAll("\n", "\r"),
      "mixed line ends, and none last": clean.replace("\n", "\r\n").trimEnd(),
      "blank and empty rows": `\n${clean.replace("\n2", "\n\n  \n,,\n2")}, ,\n\n`,
      "spaces around names and values": clean.replaceAll(",", " , "),
      "quotes everywhere": clean.replace(/[^,\n]+/g, '"$&"'),
      "spaces around quotes": clean.replace(/[^,\n]+/g, ' "$&" '),
      "trailing delimiters": clean.replaceAll("\n", ",,\n"),
      "trailing delimiters after the header": clean.replace(/5\n/g, "5,\n"),
      "thousands commas": clean.replace("1234.5", '"1,234.5"'),
      "decimal commas": "id;name;price\n1;Zoë;1.234,5\n2;José €;-2,25\n",
      "thousands spaces and a true minus": "id;name;price\n1;Zoë;1\u202f234,5\n2;José €;−2,25\n",
    };
    const guessed = {
      "Windows-1252": [iconv.encode(clean, "windows-1252"), '"windows-1252"'],
      "a title": [`Sales report\n${clean}`, "header is taken to be line 2"],
      "a padded title": [`Sales report,,\n,,\n${clean}`, "header is taken to be line 3"],
      "export details": [`Exported,2024-01-01\nBy,me\n\n${clean}`, "set skipRows"],
    };
    const cases = [
      ...Object.entries(forms).map(([name, content]) => [name, [content]]),
      ...Object.entries(guessed),
    ];
    for (const [name, [content, warning]] of cases) {
      it(name, async () => {
        const df = read(content);
        expect(typesOf(df)).to.equal("id: Int64, name: Utf8, price: Float64");
        expect(await rowsOf(df)).to.eql([
          [1, "Zoë", 1234.5],
          [2, "José €", -2.25],
        ]);
        expect(scratch.warnings).to.have.length(warning ? 1 : 0);
        if (warning) expect(scratch.warnings[0]).to.include(warning);
      });
    }
  });

  describe("layout", () => {
    it("keeps quoted line breaks, doubled quotes and stray quotes", async () => {
      const df = read('a,b\n"x\r\ny","say ""hi"""\n5" pipe,"big" one\n"open,1\nz,"2"\n');
      expect(await rowsOf(df)).to.eql([
        ["x\r\ny", 'say "hi"'],
        ['5" pipe', '"big" one'],
        ['"open', "1"],
        ["z", "2"],
      ]);
    });

    it("names duplicate and empty columns", () => {
      expect(typesOf(read("a,,a,a_2,__proto__\n1,2,3,4,5\n"))).to.equal(
        "a: Int64, column_2: Int64, a_3: Int64, a_2: Int64, __proto__: Int64",
      );
    });

    it("takes no header with unnamed columns, and no ragged one, for a title", async () => {
      expect(typesOf(read(",,c\nx,y,z\np,q,r\n"))).to.equal(
        "column_1: Utf8, column_2: Utf8, c: Utf8",
      );
      await expectFailure(() => read("a,b\nx,y,z\np,q,r\n").count(), "line 2", "3 fields");
    });

    it("reads one column whose values hold other delimiters", async () => {
      expect(await rowsOf(read("tags\na;b\nc;d\ne;f\n"))).to.eql([["a;b"], ["c;d"], ["e;f"]]);
    });

    it("detects legacy encodings of other scripts", async () => {
      for (const [encoding, text] of [
        ["shift_jis", "これは東京の売上についての短い説明です"],
        ["windows-1251", "Это короткое описание продаж в Москве за последний год"],
      ]) {
        expect(await rowsOf(read(iconv.encode(`a,b\n1,${text}\n`, encoding)))).to.eql([[1, text]]);
      }
    });

    it("has an option for each guess", async () => {
      const content = iconv.encode("junk\n# it's a comment\n1|'ż\\'| '| x\n2\n", "iso-8859-2");
      const options = {
        encoding: "iso-8859-2",
        skipRows: 1,
        hasHeader: false,
        delimiter: "|",
        comment: "#",
      };
      const df = read(content, {
        ...options,
        quote: "'",
        escape: "\\",
        trim: false,
        truncatedRows: true,
      });
      expect(await df.toArray()).to.eql([
        { column_1: 1, column_2: "ż'| ", column_3: " x" },
        { column_1: 2, column_2: null, column_3: null },
      ]);
      expect(await rowsOf(read('a,b\n"x,1\n,\n', { quote: null, keepEmptyRows: true }))).to.eql([
        ['"x', 1],
        [null, null],
      ]);
      expect(scratch.warnings).to.eql([]);
    });

    it("reports what it detected and skipped, as options that can be given back", async () => {
      const content = "Title here\n\nd;n\n31.01.2024;1.234,5\n;\nx\n";
      const df = read(content, { skipBadRows: true });
      await df.count();
      const [{ detected, types, skipped }] = df.fileReports();
      expect(detected).to.include({
        delimiter: ";",
        skipRows: 2,
        decimal: ",",
        thousands: ".",
        dateOrder: "dmy",
      });
      expect(types).to.eql({ d: "Date32", n: "Float64" });
      expect(skipped).to.deep.include({
        leadingLines: ["Title here", ""],
        emptyRows: 1,
        badRows: 1,
      });
      expect(skipped.reasons[0]).to.include("line 6");
      expect(await rowsOf(read(content, { ...detected, skipBadRows: true }))).to.eql([
        [day("2024-01-31"), 1234.5],
      ]);
    });

    it("finds a header that starts with #, below a title", () => {
      expect(typesOf(read("My report\n\n#,Name,HP\n1,Abra,25\n"))).to.equal(
        "#: Int64, Name: Utf8, HP: Int64",
      );
    });

    it("asks for the encoding where the text does not tell it", async () => {
      await expectFailure(
        () => read(iconv.encode("a,b\n1,坚记咀踩\n", "gbk")),
        "Set the option encoding",
      );
    });

    it("warns of a row of totals, and keeps it", async () => {
      expect(await read("item,n\na,1\nb,2\nTotal,3\n").count()).to.equal(3);
      expect(scratch.warnings[0]).to.include('"Total,3"');
    });

    it("warns of a header that looks like data", () => {
      read("1,2\n3,4\n");
      expect(scratch.warnings[0]).to.include("hasHeader: false");
    });
  });

  describe("types", () => {
    const cases = [
      [["9007199254740993", "-9223372036854775808"], "Int64", [9007199254740993n, -(2n ** 63n)]],
      [["12345678901234567890", "1"], "Decimal128(38, 0)", ["12345678901234567890", "1"]],
      [["00420", "10115"], "Utf8", ["00420", "10115"]],
      [["+4712345678", "+4787654321"], "Utf8", ["+4712345678", "+4787654321"]],
      [["555 123 456", "555 987 654"], "Utf8", ["555 123 456", "555 987 654"]],
      [["1e-3", "+2", ".5", "0.30000000000000004"], "Float64", [0.001, 2, 0.5, 0.1 + 0.2]],
      [["1", "NaN", "-inf"], "Float64", [1, NaN, -Infinity]],
      [["1", "NA", "n/a", "#DIV/0!", "-", '""'], "Int64", [1, null, null, null, null, null]],
      [["NO", "NA", "", '""'], "Utf8", ["NO", "NA", null, ""]],
      [["TRUE", "false", "True"], "Boolean", [true, false, true]],
      [["", ""], "Null", [null, null]],
      [
        ["2024-02-29", "2024/3/1", "0001-01-01"],
        "Date32",
        ["2024-02-29", "2024-03-01", "0001-01-01"].map(day),
      ],
      [["01/02/2024", "13/02/2024"], "Date32", ["2024-02-01", "2024-02-13"].map(day)],
      [["1/2/24", "2/13/24"], "Date32", ["2024-01-02", "2024-02-13"].map(day)],
      [
        ["5 Mar 2024", "March 6th, 2024", "07-MAR-24"],
        "Date32",
        [5, 6, 7].map((n) => day(`2024-03-0${n}`)),
      ],
      [["2023-02-29", "x", "y"], "Utf8", ["2023-02-29", "x", "y"]],
      [["1.2.10", "1.13.2"], "Utf8", ["1.2.10", "1.13.2"]],
      [
        ["2024-01-31 13:05:09.25", "2024-01-31"],
        "Timestamp(ms)",
        ["2024-01-31T13:05:09.25Z", "2024-01-31"].map(day),
      ],
      [
        ["1/31/2024 1:05 PM", "2024-01-31T02:00:00+0200"],
        "Timestamp(s)",
        ["2024-01-31T13:05Z", "2024-01-31"].map(day),
      ],
    ];
    for (const [cells, type, values] of cases) {
      it(`${cells.join(" ")} is ${type}`, async () => {
        expect(typesOf(column(cells))).to.equal(`v: ${type}`);
        expect(await column(cells).collectColumn("v")).to.eql(values);
        expect(scratch.warnings).to.eql([]);
      });
    }

    const doubts = [
      [
        ["01/02/2024", "03/04/2024"],
        "dateOrder",
        { dateOrder: "mdy" },
        [day("2024-01-02"), day("2024-03-04")],
      ],
      [["1,234", "5,678"], "decimal", { decimal: "," }, [1.234, 5.678]],
      [["$1,234.50", "-$2", "($0.25)"], "types", { types: { v: "Float64" } }, [1234.5, -2, -0.25]],
      [["1.234,5 €", "2,25-"], "types", { types: { v: "Decimal128(9, 2)" } }, ["1234.50", "-2.25"]],
      [["7", "(12)", "－３４"], "types", { types: { v: "Int64" } }, [7, -12, -34]],
      [["1", "2", "unknown"], "nullValues", { nullValues: "unknown" }, [1, 2, null]],
      [
        ["9007199254740993", "0.5"],
        "types",
        { types: { v: "Decimal128(20, 1)" } },
        ["9007199254740993.0", "0.5"],
      ],
    ];
    for (const [cells, option, options, values] of doubts) {
      it(`${cells.join(" ")} stays text, with a warning that names ${option}`, async () => {
        expect(await column(cells).collectColumn("v")).to.eql(cells);
        expect(await column(cells, options).collectColumn("v")).to.eql(values);
        expect(scratch.warnings).to.have.length(1);
        expect(scratch.warnings[0]).to.include('Column "v"').and.include(option);
      });
    }

    it("refuses amounts in a second currency, or with two signs", async () => {
      for (const cell of ["€2", "(-2)"]) {
        const df = column(["$1", cell], { types: { v: "Int64" } });
        await expectFailure(() => df.collect(), "line 3", `"${cell}" does not fit`);
      }
    });

    it("lets one column settle the marks and the date order of another", async () => {
      const df = read("a;b;c;d\n1.234;2,5;01/02/2024;25/12/2024\n");
      expect(await rowsOf(df)).to.eql([[1234, 2.5, day("2024-02-01"), day("2024-12-25")]]);
    });

    it("does not guess the order for a date type that was asked for", async () => {
      await expectFailure(
        () => column(["01/02/2024"], { types: { v: "Date32" } }).collect(),
        "dateOrder",
      );
    });

    it("finds 2.5 after 2,000 integers", () => {
      expect(typesOf(read(`v\n${lines(2000, String)}2.5\n`))).to.equal("v: Float64");
    });

    it("applies a null marker in detection and in reading", async () => {
      const df = read('n,t\n-999,-999\n?,"-999"\n3,NA\n', { nullValues: ["-999", "?"] });
      expect(typesOf(df)).to.equal("n: Int64, t: Utf8");
      expect(await rowsOf(df)).to.eql([
        [null, null],
        [null, "-999"],
        [3, "NA"],
      ]);
    });

    it("reads a header with no rows as an empty frame", async () => {
      expect(await read("a,b\n").toText()).to.match(/\| a \| b \|/);
      expect(await read("a,b").count()).to.equal(0);
    });

    it("takes a schema by position, and types by name", async () => {
      const df = read("a,b\n007,1.5\n", { schema: { x: "Int8", y: "Decimal128(5, 2)" } });
      expect(await df.toArray()).to.eql([{ x: 7, y: "1.50" }]);
      await expectFailure(() => read("a,b\n", { schema: { x: "Int8" } }), "1 columns", "has 2");
      await expectFailure(
        () => read("price\n1\n", { types: { prize: "Int8" } }),
        'Did you mean "price"',
      );
    });
  });

  describe("errors", () => {
    it("names the file, the line, the column, the value and a remedy", async () => {
      const content = 'a,b\r\n"two\r\nlines",1\r\nx,300\r\n';
      for (const form of [content, gzipSync(content), Buffer.from(content, "utf16le")]) {
        const df = read(form, { types: { b: "Int8" } });
        await expectFailure(
          () => df.collect(),
          'data.csv", line 4, column "b": "300" does not fit Int8',
          "skipBadRows",
        );
      }
    });

    it("refuses ragged rows, unclosed quotes and stray bytes", async () => {
      await expectFailure(
        () => read("a,b\n1,2\n3\n").count(),
        "line 3",
        "1 field,",
        "truncatedRows",
      );
      await expectFailure(() => read('a,b\n1,2\n3,"cut').count(), "line 3", "never closes");
      const stray = Buffer.concat([Buffer.from("a\néé\nx"), Buffer.of(0xe9), Buffer.from("y\n")]);
      await expectFailure(() => read(stray).count(), "line 3", "encoding");
    });

    it("skips the same bad rows whichever columns are read", async () => {
      const df = read("a,b\n1,1\n2,x\n3\n4,4\n", { types: { b: "Int64" }, skipBadRows: true });
      expect(await df.collectColumn("a")).to.eql([1, 4]);
      expect(await df.count()).to.equal(2);
      expect(df.fileReports()[0].skipped.badRows).to.equal(2);
      expect(scratch.warnings).to.have.length(1);
    });

    it("refuses bad options, and too many columns", async () => {
      await expectFailure(() => read("a", { delimeter: ";" }), 'Did you mean "delimiter"');
      await expectFailure(() => read("a", { delimiter: "||" }), "one ASCII character");
      await expectFailure(() => read("a", { encoding: "klingon" }), "no encoding");
      await expectFailure(() => read("a,".repeat(20_001)), "data.csv", "20,000 columns");
    });
  });

  describe("a large file", () => {
    const padding = "x".repeat(200);
    const body = (odd) => `n,text\n${lines(45_000, (i) => `${odd[i] ?? i},"${padding}\n${i}"`)}`;

    it("takes its types from across the file", () => {
      const late = Object.fromEntries(Array.from({ length: 3000 }, (_, i) => [30_000 + i, "2.5"]));
      expect(typesOf(read(body(late)))).to.equal("n: Float64, text: Utf8");
    });

    it("previews without reading on, and fails on a value that the samples missed", async () => {
      const df = read(body({ 30_000: "007" }));
      expect(await df.limit(2).collectColumn("n")).to.eql([0, 1]);
      await expectFailure(
        () => df.collect(),
        'line 60002, column "n": "007" does not fit Int64',
        '"n": "Utf8"',
      );
    });

    it("reads a field that is longer than a piece", async () => {
      const long = "ab\n".repeat(1_200_000);
      const values = await read(`a,b\n1,"${long}"\n2,z\n`).collectColumn("b");
      expect(values.map((value) => value === long || value)).to.eql([true, "z"]);
    });
  });
});
