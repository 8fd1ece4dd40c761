import { readFileSync } from "node:fs";
import { expect } from "chai";
import { reshapingVerbs } from "#kernel/compiler/typed-rows.js";
import { sharedCells } from "../cells.js";
import { fusebook } from "../cli/command.js";

describe("cells: typed rows", () => {
  let cells;
  before(async () => {
    cells = sharedCells();
    await cells.value(`
      import { SessionContext, col, lit } from "fusebook";
      const shop = new SessionContext();
      const orders = shop.sql(\`SELECT 'a' AS item, 2 AS qty, DATE '2024-01-02' AS day,
        [named_struct('k', 1.5)] AS parts, CAST(3 AS DECIMAL(5, 2)) AS price, 1 AS "Type */ 1"\`);
      let changing = shop.sql("SELECT 1 AS first");`);
    await cells.value('const lines = await orders.filter(col("qty").gt(0)).toArray()');
  });

  it("completes and explains columns", async () => {
    expect((await cells.complete("lines[0].|")).matches).to.have.members([
      "item",
      "qty",
      "day",
      "parts",
      "price",
    ]);
    expect((await cells.complete("(await orders.toArray())[0].parts[0].|")).matches).to.deep.equal([
      "k",
    ]);
    expect((await cells.complete("lines[0].day.getUTCFull|")).matches).to.deep.equal([
      "getUTCFullYear",
    ]);
    expect(await cells.inspect("ord|ers")).to.match(
      /^const orders: DataFrame\n\nSchema\(6 columns\)\n {2}item +Utf8/,
    );
    expect(await cells.inspect("lin|es")).to.contain("{ item: string; qty: number; day: Date;");
  });

  it("refuses a column that is not there, and a clash with an annotation", async () => {
    expect((await cells.error("lines.map((row) => row.iten)")).evalue).to.match(
      /'iten'.*item: string/,
    );
    expect((await cells.error("const qty: string = lines[0].qty")).ename).to.equal(
      "TypeCheckError",
    );
  });

  it("still runs code that has no types", async () => {
    const { printed, value } = await cells.run("lines[0].price * 2");
    expect([printed.slice(0, 8), value["text/plain"]]).to.deep.equal(["Warning:", "6"]);
    const quiet = await cells.run(`
      changing = changing.select(lit(5).alias("second"));
      let step = orders;
      step = step.withColumn("more", lit(6));
      const [[a], [b], [c]] = [await changing.toArray(), await step.toArray(), await orders.select(lit(7).alias("n")).toArray()];
      const [d] = await orders.toArray<{ qty: number }>(), [e] = await orders.toArray({ int64: "bigint" });
      [a.second, b.more, c.n, d.qty, e.qty + 1n].join()`);
    expect([quiet.printed, quiet.value["text/plain"]]).to.deep.equal(["", "'5,6,7,2,3'"]);
    await cells.value("for (const row of lines) row.total = row.qty * 2");
    expect(await cells.value("[lines[0].total, (await changing.toArray())[0].second]")).to.equal(
      "[ 4, 5 ]",
    );
  });

  it("knows of every verb that returns `this` whether it keeps the columns", () => {
    const declared = readFileSync(
      new URL(import.meta.resolve("#engine/api/dataframe.d.ts")),
      "utf8",
    );
    const keeping =
      "fillNull fillNan fillForward fillBackward filter distinct sort sortBy limit head tail sample alias".split(
        " ",
      );
    expect(declared.match(/(?<=^ +)\w+(?=[(<].*\): this;)/gm)).to.have.members([
      ...keeping,
      ...reshapingVerbs,
    ]);
  });

  it("writes a file's row type, which holds a frame to its columns", async () => {
    cells.folder.write("daily-sales.csv", 'city,"a ""b",__proto__\nOslo,3,2024-01-02\n');
    const { stdout } = await fusebook(["types", "daily-sales.csv"], { cwd: cells.folder.path });
    cells.folder.write("row.ts", stdout);
    await cells.value(`
      import { dailySalesRow } from "./row.ts";
      const [sale] = await shop.readCsv("daily-sales.csv").withColumn("extra", lit(1)).toRows(dailySalesRow);`);
    expect(await cells.value('[sale["a \\"b"].toFixed(), Object.keys(sale).length]')).to.equal(
      "[ '3', 3 ]",
    );
    expect((await cells.error("sale.town")).ename).to.equal("TypeCheckError");
    const misfit = async (change) =>
      (await cells.error(`shop.readCsv("daily-sales.csv").${change}.toRows(dailySalesRow)`)).evalue;
    expect(await misfit('withColumn("city", lit(1)).drop("__proto__")')).to.match(
      /"city" is Int64, not Utf8. There is no column "__proto__"/,
    );
    expect(await misfit("withColumn('a \"b', lit(2n ** 60n))")).to.contain("a number cannot hold");
  });
});
