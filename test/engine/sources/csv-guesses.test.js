import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { SessionContext } from "fusebook";
import { expectFailure, lines, rowsOf, typesOf, useScratch } from "./scratch.js";

const ctx = new SessionContext();
const day = (text) => new Date(text);

/** The option that a message spells out first after `name`, as an object. */
function copied(message, name) {
  const [option] = new RegExp(`${name}: (\\[.*?\\]|\\{.*?\\}|"[^"]*"|\\w+)`).exec(message);
  return new Function(`return { ${option} }`)();
}

describe("the guesses of the CSV reader", () => {
  const scratch = useScratch();
  const read = (content, options) => ctx.readCsv(Buffer.from(content), options);

  describe("never reread a plain value on another column's evidence", () => {
    const others = ["192.168.100.200", "1.234.567", '"2,5"', '"1.234,5"', "1.000.000"];
    for (const delimiter of ",\t|") {
      it(`between ${JSON.stringify(delimiter)}`, async () => {
        for (const other of others) {
          for (const options of [{}, { types: { lat: "Float64" } }]) {
            const df = read(`a${delimiter}lat\n${other}${delimiter}59.912\n`, options);
            expect(await df.collectColumn("lat"), other).to.eql([59.912]);
          }
        }
      });
    }

    it("and keep addresses as text, in silence", async () => {
      const df = read("ip,lat\n192.168.100.200,59.912\n172.217.160.142,48.137\n");
      expect(await rowsOf(df)).to.eql([
        ["192.168.100.200", 59.912],
        ["172.217.160.142", 48.137],
      ]);
      expect(scratch.warnings).to.eql([]);
      expect(await rowsOf(read("ip;lat\n192.168.100.200;59.912\n"))).to.eql([
        ["192.168.100.200", 59.912],
      ]);
    });
  });

  // The file, its last column as it is first read, the option that the warning names, and the
  // column once that option is copied.
  const cases = [
    ['v\n"101,102,103"\n106\n', [101102103, 106], "types", ["101,102,103", "106"]],
    ['v\n"101,102,103"\n106\n', [101102103, 106], "thousands", [101102103, 106]],
    ['v\n"1,2"\n"3,4"\n', [1.2, 3.4], "types", ["1,2", "3,4"]],
    ["v\n1.234.567\n2.000\n", ["1.234.567", "2.000"], "thousands", [1234567, 2000]],
    ["v\n1 234\n56\n", [1234, 56], "types", ["1 234", "56"]],
    ["a;v\nx;1.234\nx;2,5\n", [1234, 2.5], "thousands", [1234, 2.5]],
    ["a;v\n2,5;1.234\n", [1234], "decimal", [1234]],
    ["a\tv\n2.5\t1,234\n", [1234], "decimal", [1234]],
    ["a,v\n25/01/2024,24-01-05\n", ["24-01-05"], "dateOrder", [day("2005-01-24")]],
    ["a,v\n25/01/2024,01.02.2024\n", ["01.02.2024"], "dateOrder", [day("2024-02-01")]],
    ["a,v\n25/01/2024,01/02/24\n", ["01/02/24"], "dateOrder", [day("2024-02-01")]],
    ["a,v\n25/01/2024,01/02/2024\n", [day("2024-02-01")], "types", ["01/02/2024"]],
    ["v\n10.13.12\n", [day("2012-10-13")], "types", ["10.13.12"]],
    [
      "v\n25/01/2024\n24-01-05\n",
      ["2024-01-25", "2005-01-24"].map(day),
      "types",
      ["25/01/2024", "24-01-05"],
    ],
    ["hire_date\n45322\n", [45322], "serialDates", [day("2024-01-31")]],
    [
      "v\n45322.5\n45323.25\n45324\n",
      [45322.5, 45323.25, 45324],
      "serialDates",
      ["2024-01-31T12:00Z", "2024-02-01T06:00Z", "2024-02-02"].map(day),
    ],
    ["a,v\n,-\nx,1\n", [null, 1], "skipRowsAfterHeader", [1]],
    ["a,v\n,kg\n,net\nx,1\n", ["kg", "net", "1"], "skipRowsAfterHeader", [1]],
    ["Who,What\na,v\nx,1\n", ["v", "1"], "skipRows", [1]],
    ["Who,,Where,\na,b,c,v\nw,x,y,z\n", ["v", "z"], "skipRows", ["z"]],
    ["Who,Sales,Sales\na,2023,2024\nx,1,2\n", [2024, 2], "skipRows", [2]],
    ["n,v\n1,1\n2,2\nTotal,3\n\n", [1, 2, 3], "skipFooter", [1, 2]],
    ["v\nNew\u00a0York\n", ["New\u00a0York"], "normalizeText", ["New York"]],
    ["v\nZoe\u0308\n", ["Zoe\u0308"], "normalizeText", ["Zoë"]],
    ["v\n$5\n", ["$5"], "types", [5]],
    ["v\n1\n2\nabout\n", ["1", "2", "about"], "nullValues", [1, 2, null]],
  ];
  for (const [content, first, option, settled] of cases) {
    it(`warn once of ${JSON.stringify(content)}, and spell out ${option}`, async () => {
      const last = (df) => df.collectColumn(df.schema().names.at(-1));
      expect(await last(read(content))).to.eql(first);
      expect(scratch.warnings).to.have.length(1);
      expect(await last(read(content, copied(scratch.warnings[0], option)))).to.eql(settled);
      expect(scratch.warnings).to.have.length(1);
    });
  }

  it("say nothing of ordinary tables", () => {
    read("name,age,pay\nAl,NA,45000\nBo,3,46000\nCy,4,47000\n");
    read("a,n\nx,-\ny,2\nz,-\n");
    read(",a,b\n0,x,y\n1,z,w\n");
    expect(scratch.warnings).to.eql([]);
  });

  it("name every column that is in doubt", () => {
    read(`${[..."abcdefg"].join()}\n${Array(7).fill("01/02/2024").join()}\n`);
    expect(scratch.warnings.at(-1)).to.include('"f"').and.include('"g"');
  });

  it("choose a unit of time that reaches every year", async () => {
    const column = (...cells) => read(`t\n${cells.join("\n")}\n`);
    const near = Array(40).fill("2024-03-01 10:00:00.0000000");
    const far = column(...near, "9999-12-31 00:00:00.0000000");
    expect(typesOf(far)).to.equal("t: Timestamp(µs)");
    expect((await far.collectColumn("t")).at(-1)).to.eql(day("9999-12-31"));
    expect(typesOf(column(...near))).to.equal("t: Timestamp(ns)");
    expect(typesOf(column("2024-03-01 10:00:00.123456789000"))).to.equal("t: Timestamp(ns)");
    const early = Array(40).fill("2024-03-01 10:00:00").with(30, "1500-01-01 00:00:00");
    expect(typesOf(column(...early, near[0]))).to.equal("t: Timestamp(µs)");
    expect(scratch.warnings).to.eql([]);
    expect(typesOf(column(near[0], "9999-12-31 23:59:59.9999999"))).to.equal("t: Utf8");
    expect(scratch.warnings[0]).to.include('types: { "t": "Timestamp(us)" }');
  });

  it("read serials as a spreadsheet shows them", async () => {
    const serials = (cells, options) =>
      read(`v\n${cells.join("\n")}\n`, { serialDates: "v", ...options }).collectColumn("v");
    expect(await serials([1, 59, 61, "NA", "2024-01-31", 2958465])).to.eql(
      ["1900-01-01", "1900-02-28", "1900-03-01", null, "2024-01-31", "9999-12-31"].map(
        (each) => each && day(each),
      ),
    );
    expect(await serials([0, 43860], { dateSystem: 1904 })).to.eql(
      ["1904-01-01", "2024-01-31"].map(day),
    );
    expect(await serials([45322.5452430556])).to.eql([day("2024-01-31T13:05:09Z")]);
    expect(await serials([45322.00001])).to.eql([day("2024-01-31T00:00:00.864Z")]);
    await expectFailure(() => serials([60]), '"60" does not fit');
    await expectFailure(
      () => serials([1], { serialDates: "w" }),
      'serialDates names the column "w"',
    );
    await expectFailure(
      () => read("v\n45322\n", { types: { v: "Date32" } }).collect(),
      'serialDates: ["v"]',
    );
  });

  it("drop a code fence", async () => {
    expect(await rowsOf(read("```csv\na,b\n1,2\n```\n"))).to.eql([[1, 2]]);
    expect(scratch.warnings).to.eql([]);
  });

  it("leave out a footer wherever the pieces are cut", async () => {
    // The first cut falls 65,536 bytes after the header, which is inside this footer.
    const content = `n\n${lines(16_383, () => "123")}end\nof\nfile\n`;
    for (const form of [content, gzipSync(content)]) {
      const df = ctx.readCsv(scratch.file("a.csv", form), { skipFooter: 3 });
      expect([typesOf(df), await df.count()]).to.eql(["n: Int64", 16_383]);
    }
  });
});
