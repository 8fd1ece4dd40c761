import { expect } from "chai";
import { col, SessionContext } from "fusebook";
import { expectColumns } from "../frames.js";

describe("views and catalogs", () => {
  let ctx, numbers;
  beforeEach(() => {
    ctx = new SessionContext();
    numbers = ctx.fromColumns({ n: [1, 2] }, { name: "Numbers" });
  });

  it("finds a view by its name, in any case, and qualifies its columns", async () => {
    ctx.registerView("Big", numbers.filter(col("n").gt(1)));
    await expectColumns(ctx.table("big").select("Big.n"), { n: [2] });
    await expectColumns(ctx.table("datafusion.public.Big"), { n: [2] });
    expect(() => ctx.table('"big"')).to.throw('Did you mean "Big"?');
  });

  it("replaces a name when a cell is run again, and leaves older frames alone", async () => {
    ctx.fromColumns({ n: [9] }, { name: "Numbers" });
    await expectColumns(ctx.table("Numbers"), { n: [9] });
    await expectColumns(numbers, { n: [1, 2] });
  });

  it("keeps schemas and catalogs apart", async () => {
    const schema = ctx.createCatalog("lake").createSchema("raw");
    ctx.registerView("lake.raw.first", numbers.limit(1));
    expect(ctx.catalogNames()).to.deep.equal(["datafusion", "lake"]);
    expect(schema.tableNames()).to.deep.equal(["first"]);
    await expectColumns(schema.table("first"), { n: [1] });
    expect(
      ["first", "raw.first", "lake.raw.first"].map((name) => ctx.tableExist(name)),
    ).to.deep.equal([false, false, true]);
    expect(() => ctx.registerView("raw.x", numbers)).to.throw('No schema named "raw"');
  });

  it("forgets a table", () => {
    expect([ctx.deregisterTable("numbers"), ctx.deregisterTable("numbers")]).to.deep.equal([
      true,
      false,
    ]);
  });

  it("changes one setting and keeps the others", () => {
    ctx.configure({ memoryLimit: "1.5K" });
    ctx.configure({ batchSize: 3 });
    expect(ctx.settings).to.include({ memoryLimit: 1536, batchSize: 3, timeZone: null });
  });
});
