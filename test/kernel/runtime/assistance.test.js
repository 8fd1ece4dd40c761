import { expect } from "chai";
import { sharedCells } from "../cells.js";

describe("cells: completion and help", () => {
  let cells;
  before(async () => {
    cells = sharedCells();
    await cells.value(`
      import { SessionContext, col, functions as f } from "fusebook";
      const stock = new SessionContext().fromRows([{ "Unit Price": 1, units: 2, "Un's \\"x\\"": 3 }]);
      const zoo = new SessionContext().fromRows([{ unicorns: 0 }]);`);
  });

  it("completes methods, functions and imports", async () => {
    expect(await cells.complete("stock.toArr|")).to.deep.equal({
      replaces: "toArr",
      matches: ["toArray", "toArrowIpc", "toArrowTable"],
    });
    expect((await cells.complete("f.cou|")).matches).to.include("count");
    expect((await cells.complete('import { Sess| } from "fusebook"')).matches).to.include(
      "SessionContext",
    );
  });

  it('completes the columns of live frames inside col(", the mentioned frame first', async () => {
    expect(await cells.complete('zoo.select(col("uni|"))')).to.deep.equal({
      replaces: "uni",
      matches: ["unicorns", "Unit Price", "units"],
    });
    expect((await cells.complete(`col('"Unit P|`)).matches).to.deep.equal(["Unit Price"]);
  });

  it("escapes a column's name for the string that it goes into", async () => {
    expect((await cells.complete("col(\"Un'|")).matches).to.deep.equal([`Un's \\"x\\"`]);
    expect((await cells.complete("col('Un|")).matches).to.include(`Un\\'s "x"`);
  });

  it("explains the name at the cursor, or else the call around it", async () => {
    for (const marked of [
      "stock.sch|ema",
      "stock.schema(|",
      "stock.schema(|)",
      "stock.schema()|",
    ]) {
      expect(await cells.inspect(marked), marked).to.match(/schema\(\).*\n\nThe names and types/);
    }
    expect(await cells.inspect('stock.select(col("a|"))')).to.match(/^col\(/);
    expect(await cells.inspect("1 + |")).to.equal(undefined);
  });

  it("explains the standard library and Node, also by an inherited comment", async () => {
    expect(await cells.inspect("Math.max|")).to.include("Returns the larger");
    expect(await cells.inspect("process.on|")).to.include("Adds the `listener` function");
  });

  it("explains name? without running anything", async () => {
    expect((await cells.run("stock.schema?")).help).to.contain("The names and types");
    expect((await cells.error("nothing?")).evalue).to.contain("Cannot find name 'nothing'");
  });

  for (const [status, samples] of Object.entries({
    complete: ["1", "await x", "if (a) {\n}", "name?"],
    incomplete: ["if (a) {", "f(1,", "`text", "1 +", "/* note", "const a ="],
    invalid: ["1 +* 2", '"text', "if (a) {\n\n"],
  })) {
    it(`knows ${status} code`, async () => {
      for (const code of samples) {
        expect((await cells.executor.isComplete(code)).status, code).to.equal(status);
      }
    });
  }

  it("explains with public names, and lists a function's options", async () => {
    expect(await cells.inspect("stock.select(|")).to.match(/^\(method\) DataFrame\.select\(/);
    expect(await cells.inspect("new SessionContext().readCsv(|")).to.match(
      /\n {2}delimiter\?: string\n +\w/,
    );
    expect(await cells.inspect("f.lag(|")).to.match(/^lag\(value[^]*earlier row[^]*orderBy/);
  });

  it("completes columns, types, choices and paths in the strings that take them", async () => {
    cells.folder.write("in put/sales.csv", "");
    for (const [marked, ...expected] of [
      ['stock.select("units", "unic|', "unicorns"],
      ['stock.aggregate([], [f.sum("unic|")])', "unicorns"],
      ['stock.plot.bar({ x: "unic|', "unicorns"],
      ['%time stock.sort(["unic|"])', "unicorns"],
      ['stock.plot.bar({ x: "units", title: "unic|" })'],
      ['col("units").eq("unic|")'],
      ['col("units").cast("Float|")', "Float64", "Float32"],
      ['stock.cast({ units: "Bo|', "Boolean"],
      ['stock.join(zoo, "units", { how: "fu|" })', "full"],
      ['new SessionContext().readCsv("in |', "in put/"],
      ['stock.writeCsv("in put/s|")', "sales.csv"],
      ["%tim|", "%time", "%timeit"],
    ]) {
      expect((await cells.complete(marked)).matches, marked).to.deep.equal(expected);
    }
  });

  it("offers only types that a cast takes", async () => {
    const { matches } = await cells.complete('col("units").cast("|');
    await cells.value(`${JSON.stringify(matches)}.forEach((type) => col("a").cast(type))`);
  });

  it("prints a schema as a line for each column", async () => {
    expect(await cells.value('stock.select("Unit Price", "units").schema()')).to.equal(
      "Schema(2 columns)\n  Unit Price  Int64\n  units       Int64",
    );
  });
});
