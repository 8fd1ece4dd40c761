import { expect } from "chai";
import { col, SessionContext } from "fusebook";
import { expectColumns, failureOf } from "../frames.js";

describe("writeTable", () => {
  let ctx;
  beforeEach(() => {
    ctx = new SessionContext();
    ctx.fromColumns({ n: [1] }, { name: "Log" });
    ctx.fromColumns({ n: [7] }, { name: "log" });
  });

  it("appends to the table of exactly that name, or overwrites it", async () => {
    await ctx.table("Log").select(col("n").add(1)).writeTable("Log");
    await expectColumns(ctx.table("Log"), { n: [1, 2] });
    await ctx.fromColumns({ m: [5] }).writeTable("public.log", { overwrite: true });
    await expectColumns(ctx.table("log"), { n: [5] });
  });

  it("takes a name as a name, whatever it holds", async () => {
    const name = '"a""; DROP TABLE log"';
    await ctx.fromColumns({ n: [1] }, { name }).writeTable(name);
    await expectColumns(ctx.table(name), { n: [1, 1] });
    expect(ctx.tableExist("log")).to.equal(true);
  });

  it("leaves the table as it was when a row does not fit", async () => {
    const rows = ctx.fromColumns({ n: ["2", "x"] });
    expect((await failureOf(rows.writeTable("log", { overwrite: true }))).message).to.match(/"x"/);
    await expectColumns(ctx.table("log"), { n: [7] });
    expect((await failureOf(rows.writeTable("logs"))).message).to.match(/No table named "logs"/);
  });
});
