import { readFileSync } from "node:fs";
import { expect } from "chai";
import { strFromU8, strToU8, unzipSync, zipSync } from "fflate";
import { SessionContext } from "fusebook";
import { expectFailure, rowsOf, typesOf, useScratch } from "./scratch.js";

const FORMATS = { date: 14, timestamp: 22, time: 20, duration: 46, own: 164, money: 165 };
const styled = (format, value) =>
  `<c s="${Object.keys(FORMATS).indexOf(format) + 1}"><v>${value}</v></c>`;

/** A cell is a number, text, null, or its own XML. No cell or row states its place. */
function sheetXml(rows, merges = []) {
  const cell = (value) => {
    if (typeof value !== "string") return value === null ? "<c/>" : `<c><v>${value}</v></c>`;
    return value.startsWith("<c") ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  };
  const data = rows.map((row) => `<row>${row.map(cell).join("")}</row>`).join("");
  const merged = merges.map((ref) => `<mergeCell ref="${ref}"/>`).join("");
  return `<worksheet><sheetData>${data}</sheetData><mergeCells>${merged}</mergeCells></worksheet>`;
}

/** A workbook's bytes. A sheet whose name starts with a dot is hidden. */
function workbook(sheets, { settings = "", strings = "" } = {}) {
  const names = Object.keys(sheets);
  const link = (type, target) =>
    `<Relationship Id="${target}" Type="a/${type}" Target="${target}"/>`;
  const listed = names.map(
    (name) =>
      `<x:sheet name="${name}" r:id="${name}.xml" state="${name[0] === "." ? "hidden" : ""}"/>`,
  );
  const parts = {
    "_rels/.rels": `<r>${link("officeDocument", "/xl/book.xml")}</r>`,
    "xl/book.xml": `<x:workbook>${settings}${listed.join("")}</x:workbook>`,
    "xl/_rels/book.xml.rels": `<r>${names.map((name) => link("worksheet", `${name}.xml`)).join("")}${link("styles", "styles")}${link("sharedStrings", "strings")}</r>`,
    "xl/strings": `<sst>${strings}</sst>`,
    "xl/styles": `<s><numFmts><numFmt numFmtId="164" formatCode="[$-407]d\\. mmmm yyyy;@"/>
      <numFmt numFmtId="165" formatCode="[Red]0.00 &quot;days&quot;"/></numFmts>
      <cellXfs><xf/>${Object.values(FORMATS)
        .map((id) => `<xf numFmtId="${id}"/>`)
        .join("")}</cellXfs></s>`,
    ...Object.fromEntries(names.map((name) => [`xl/${name}.xml`, sheets[name]])),
  };
  return zipSync(
    Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])),
    { level: 1 },
  );
}

describe("Excel", () => {
  const scratch = useScratch();
  const ctx = new SessionContext();
  const read = (rows, options, merges) =>
    ctx.readExcel(workbook({ S: sheetXml(rows, merges) }), options);
  const textsOf = async (df) =>
    (await df.toText())
      .split("\n")
      .slice(4, -1)
      .map((line) =>
        line
          .split("|")
          .slice(1, -1)
          .map((cell) => cell.trim()),
      );

  it("types columns by their cells and formats", async () => {
    const df = read([
      ["n", "x", "b", "date", "at", "time", "span", "own", "money"],
      [
        1,
        0.5,
        '<c t="b"><v>1</v></c>',
        styled("date", 45351),
        styled("timestamp", 45351.75),
        styled("time", 0.5),
        styled("duration", 1.5),
        styled("own", 59),
        styled("money", 2),
      ],
    ]);
    expect(typesOf(df)).to.equal(
      "n: Int64, x: Float64, b: Boolean, date: Date32, at: Timestamp(ms), time: Time32(ms), span: Duration(ms), own: Date32, money: Int64",
    );
    expect((await textsOf(df.drop("span")))[0]).to.eql([
      "1",
      "0.5",
      "true",
      "2024-02-29",
      "2024-02-29T18:00:00",
      "12:00:00",
      "1900-02-28",
      "2",
    ]);
  });

  it("counts days from 1904 where the workbook does", async () => {
    const S = sheetXml([["day"], [styled("date", 43889)], ['<c t="d"><v>2024-03-01</v></c>']]);
    const df = ctx.readExcel(workbook({ S }, { settings: '<x:workbookPr date1904="1"/>' }));
    expect(await textsOf(df)).to.eql([["2024-02-29"], ["2024-03-01"]]);
  });

  it("reads shared and rich text, and formulas' stored values", async () => {
    const strings = "<si><r><t>東</t></r><r><t>京_x000D_</t></r><rPh><t>とうきょう</t></rPh></si>";
    const S = sheetXml([
      ["text", "n"],
      ['<c t="s"><v>0</v></c>', "<c><f>1+1</f><v>2</v></c>"],
      ['<c t="str"><f>A1</f><v>a &amp; b</v></c>', '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>'],
      ["<![CDATA[<c>]]>", "<c><f>B2</f></c>"],
    ]);
    expect(await rowsOf(ctx.readExcel(workbook({ S }, { strings })))).to.eql([
      ["東京\r", 2],
      ["a & b", null],
      ["<c>", null],
    ]);
    expect(scratch.warnings.join())
      .to.include('B3, "#DIV/0!"')
      .and.include("B4 have no stored value");
  });

  it("reads a mixed column as text, unless its text spells numbers or nothing", async () => {
    const rows = [
      ["a", "b", "zip"],
      [1, 1.5, 10115],
      ["2", styled("date", 45351), "00420"],
      ["n/a", 2, 20095],
    ];
    expect(await rowsOf(read(rows))).to.eql([
      [1, "1.5", "10115"],
      [2, "2024-02-29", "00420"],
      [null, "2", "20095"],
    ]);
    expect(scratch.warnings.join()).to.include('"b" is read as text').and.include('C3, "00420"');
  });

  it("does not take the text 1.200 for a little over one", async () => {
    expect(await rowsOf(read([["n"], ["1.200"], [7]]))).to.eql([["1.200"], ["7"]]);
    expect(scratch.warnings.join()).to.include('A2, "1.200"');
  });

  it("says when a column is in disguise, with an option that works", async () => {
    const rows = [
      ["n", "iso", "local", "due date", "zip", "name"],
      ["12", "2024-02-29", "29.02.2024", 45351, "00420", "Al"],
      ["1.5", "2024-03-01", "01.03.2024", 45352, "10115", "7"],
    ];
    expect(typesOf(read(rows))).to.include("n: Utf8, iso: Utf8, local: Utf8, due date: Int64");
    const advised = scratch.warnings.splice(0).map((text) => /types: (\{.*?\})/.exec(text)[1]);
    const types = Object.assign({}, ...advised.map((text) => JSON.parse(text)));
    expect(types).to.eql({ n: "Float64", iso: "Date32", local: "Utf8", "due date": "Date32" });
    expect((await textsOf(read(rows, { types })))[0].join()).to.equal(
      "12.0,2024-02-29,29.02.2024,2024-02-29,00420,Al",
    );
    expect(scratch.warnings).to.eql([]);
  });

  it("says when the first sheet looks like a cover", () => {
    const bytes = workbook({ Cover: sheetXml([["Exported today"]]), Data: sheetXml([["a"], [1]]) });
    ctx.readExcel(bytes, { sheet: "Cover" });
    ctx.readExcel(bytes);
    expect(scratch.warnings).to.have.length(1);
    expect(scratch.warnings[0]).to.include('the others are "Data"');
  });

  it("takes declared types, and loses nothing to them", async () => {
    const rows = [
      ["day", "x"],
      [45351, 1.5],
    ];
    expect(await textsOf(read(rows, { types: { day: "Date32", x: "Utf8" } }))).to.eql([
      ["2024-02-29", "1.5"],
    ]);
    await expectFailure(() => read(rows, { types: { x: "Int64" } }).toArray(), '"x"', "1.5");
  });

  it("finds the header under a title, and fills merged cells", async () => {
    const rows = [
      [null, "Sales report"],
      [],
      [null, "Region", "Q1", null],
      [null, null, "Units", "Cost"],
      [null, "North", 1, 2],
      [null, null, 3, 4],
      [],
      [null, "Total", 4, 6],
    ];
    const merges = ["B1:D1", "B3:B4", "C3:D3", "B5:B6"];
    const df = read(rows, {}, merges);
    expect(typesOf(df)).to.equal("Region: Utf8, Q1 Units: Int64, Q1 Cost: Int64");
    expect(await rowsOf(df)).to.eql([
      ["North", 1, 2],
      ["North", 3, 4],
      ["Total", 4, 6],
    ]);
    expect(scratch.warnings.join()).to.include('"Sales report", is skipped').and.include('"B3:D6"');
    expect(await rowsOf(read(rows, { range: "B3:D6", fillMerged: false }, merges))).to.eql([
      ["North", 1, 2],
      [null, 3, 4],
    ]);
    expect(await read(rows, { range: "$C$5:C6", hasHeader: false }).toArray()).to.eql([
      { column_1: 1 },
      { column_1: 3 },
    ]);
  });

  it("chooses a sheet, by reader or in SQL", async () => {
    const sheet = (n) => sheetXml([["n"], [n]]);
    const path = scratch.file(
      "a.xlsx",
      workbook({ ".Lists": sheet(0), May: sheet(1), June: sheet(2) }),
    );
    expect(await rowsOf(ctx.sql(`select * from '${path}'`))).to.eql([[1]]);
    expect(await rowsOf(ctx.readExcel(path, { sheet: 0 }))).to.eql([[0]]);
    await ctx.run(
      `create external table june stored as xlsx location '${path}' options ('sheet' 'june')`,
    );
    expect(await rowsOf(ctx.table("june"))).to.eql([[2]]);
    await expectFailure(
      () => ctx.readExcel(path, { sheet: "Jun" }),
      "a.xlsx",
      'Did you mean "June"',
    );
    scratch.file("b.xlsx", workbook({ S: sheet(1.5) }));
    scratch.file("~$b.xlsx", "a lock");
    expect(await rowsOf(ctx.readExcel(scratch.folder))).to.eql([[1], [1.5]]);
  });

  it("refuses what is no workbook, is damaged, or unpacks past the limit", async () => {
    const fails = (bytes, ...parts) => expectFailure(() => ctx.readExcel(bytes), ...parts);
    await fails(Buffer.from("\xd0\xcf\x11\xe0", "latin1"), "older .xls format");
    await fails(zipSync({ "a.csv": strToU8("a") }), "another kind of zip");
    await fails(workbook({ S: sheetXml([]) }), "no values");
    await fails(workbook({ S: sheetXml([[1]]) }).subarray(0, 500), "truncated or damaged");
    await expectFailure(() => read([[1]], { range: "C1:A1" }), "range must be");
    const statingSize = (size) => {
      const bytes = Buffer.from(workbook({ S: sheetXml([["n"], [1]]) }));
      bytes.writeUInt32LE(size, bytes.lastIndexOf("xl/S.xml") - 22);
      return bytes;
    };
    await fails(statingSize(2 ** 26), "more than 200 times its size");
    await fails(statingSize(2 ** 31 + 1), "more than 2 GiB");
    await fails(statingSize(10), "longer than it says");
  });

  it("reads back what it wrote, with text as text", async () => {
    const path = scratch.path("out.xlsx");
    const texts = ["=1+1", "00420", " <a> & 😀\r\n", "_x0041_\u0001", ""];
    await ctx.fromColumns({ "=text": texts }).writeExcel(path, { sheet: "R&D" });
    expect((await rowsOf(ctx.readExcel(path, { sheet: "R&D" }))).flat()).to.eql(texts);
    expect(strFromU8(unzipSync(readFileSync(path))["xl/worksheets/sheet1.xml"])).to.not.include(
      "<f",
    );
    const df =
      ctx.sql(`select -1 as n, 1e-7 as x, true as b, null as nothing, date '2024-02-29' as day,
      timestamp '2024-02-29 01:02:03.456' as at, 9007199254740993 as id, date '1850-01-01' as old`);
    await df.writeExcel(path);
    expect(await textsOf(ctx.readExcel(path))).to.eql(await textsOf(df));
    expect(scratch.warnings.join())
      .to.include('"id" has numbers of more digits')
      .and.include('"old" has dates');
  });

  it("refuses to write what a sheet cannot hold", async () => {
    const path = scratch.path("out.xlsx");
    await expectFailure(() => ctx.sql("select repeat('x', 40000) as t").writeExcel(path), "32,767");
    await expectFailure(
      () => ctx.sql("select 1").writeExcel(path, { sheet: "a/b" }),
      "sheet's name",
    );
  });
});
