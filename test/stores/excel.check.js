import { readdirSync } from "node:fs";
import { expect } from "chai";
import { col, SessionContext } from "../../dist/index.js";
import { rowsOf, useScratch } from "../engine/sources/scratch.js";
import { python } from "./servers.js";

describe("Excel, beside other libraries", () => {
  const scratch = useScratch();
  const ctx = new SessionContext();

  it("reads what openpyxl and XlsxWriter wrote", async () => {
    const [names, ...rows] = python("workbooks.py", "write", scratch.folder);
    expect(readdirSync(scratch.folder)).to.have.length(4);
    for (const name of readdirSync(scratch.folder)) {
      const columns = names.map((each, k) =>
        k < 4 ? col(each) : col(each).cast("Utf8").alias(each),
      );
      expect(await rowsOf(ctx.readExcel(scratch.path(name)).select(...columns)), name).to.eql(rows);
    }
  });

  it("writes what openpyxl reads", async () => {
    await ctx
      .sql(
        `select '=1+1' as a, ' <é> ' as b, 12 as c, cast(1.25 as decimal(20, 10)) as d, true as e, date '2024-02-29' as f,
        timestamp '2024-02-29 18:30:05' as g, time '09:15:00' as h, cast('NaN' as double) as i, [1, 2] as j`,
      )
      .writeExcel(scratch.path("out.xlsx"));
    expect(python("workbooks.py", "read", scratch.path("out.xlsx"))[1]).to.eql([
      ["s", "=1+1"],
      ["s", " <é> "],
      ["n", 12],
      ["n", 1.25],
      ["b", true],
      ["d", "2024-02-29 00:00:00"],
      ["d", "2024-02-29 18:30:05"],
      ["d", "09:15:00"],
      ["e", "#NUM!"],
      ["s", "[1, 2]"],
    ]);
  });
});
