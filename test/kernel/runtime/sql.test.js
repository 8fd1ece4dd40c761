import { expect } from "chai";
import { sharedCells } from "../cells.js";

describe("cells: %%sql", () => {
  let cells;
  before(() => (cells = sharedCells()));
  const matches = async (marked) => (await cells.complete(`%%sql\n${marked}`)).matches;

  // First, since it needs a notebook without a ctx.
  it("makes a ctx if there is none, and shows nothing for a statement without a result", async () => {
    expect(await cells.value("%%sql\nCREATE TABLE made AS VALUES (1), (2)")).to.equal(undefined);
    expect(await cells.value('ctx.table("made").count()')).to.equal("2");
    expect(await cells.value("ctx")).to.equal('SessionContext(tables: "made")');
  });

  it("refuses a ctx that is something else", async () => {
    await cells.value("const ctx = 5");
    expect((await cells.error("%%sql\nSELECT 1")).evalue).to.contain("not a SessionContext");
  });

  describe("on the notebook's ctx", () => {
    before(async () => {
      cells.folder.write("towns.csv", "town,height\nLima,154\n");
      await cells.value(`
        import { SessionContext } from "fusebook";
        const ctx = new SessionContext();
        ctx.fromRows([{ city: "Oslo", "Unit Price": 2, order: 1 }], { name: "sales" });
        ctx.fromRows([{ citizen: "a", unit: "b" }], { name: '"Staff List"' });
        ctx.catalog().createSchema("archive");
        ctx.registerView("archive.old", ctx.table("sales"));
        const loose = ctx.fromRows([{ lone: 1 }]);
        const hostile = "x' OR '1' = '1";`);
    });

    it("gives the last result as text and HTML", async () => {
      const { value } = await cells.run("\n%%sql\r\nSELECT 1;\r\nSELECT city FROM sales;");
      expect(value["text/plain"]).to.contain("| Oslo |");
      expect(value["text/html"]).to.contain(">Oslo</td>");
    });

    it("binds the result, with its type, and keeps the old value if it fails", async () => {
      expect(await cells.value("%%sql answer\nSELECT 42 AS n")).to.contain("| 42 |");
      await cells.error("%%sql answer\nSELECT nope");
      expect(await cells.value("answer.toArray()")).to.equal("[ { n: 42 } ]");
      expect((await cells.error("answer.nope")).evalue).to.contain("type 'DataFrame'");
    });

    it("takes variables as parameters, but not inside strings or comments", async () => {
      const query = "SELECT lone, $hostile AS said, '$ctx' AS text FROM $loose -- $ctx";
      expect(await cells.value(`%%sql\n${query}`)).to.contain("| 1    | x' OR '1' = '1 | $ctx |");
    });

    it("shows an error at the cell's own line, and no frames", async () => {
      const { traceback, line } = await cells.error("%%sql\nSELECT 1,\n  cty FROM sales");
      expect(traceback).to.contain('Did you mean "city"?').and.not.contain(" at In[");
      expect(traceback).to.contain("  3 |   cty FROM sales\n    |   ^");
      expect(line).to.equal(3);
    });

    it("completes tables after FROM and JOIN", async () => {
      expect(await matches("SELECT * FROM s|")).to.deep.equal(["sales", '"Staff List"']);
      expect(await matches("FROM sales JOIN a|")).to.deep.equal(["archive"]);
      expect(await matches("FROM archive.|")).to.deep.equal(["old"]);
      expect(await matches("FROM $loo|")).to.deep.equal(["$loose"]);
    });

    it("completes the columns of what the cell reads, in quotes if they need them", async () => {
      expect(await matches("SELECT cit| FROM sales")).to.deep.equal(["city"]);
      expect(await matches("SELECT cit|")).to.deep.equal(["city", "citizen"]);
      expect(await matches("SELECT a, hei| FROM 'towns.csv'")).to.deep.equal(["height"]);
      expect(await matches("FROM $loose WHERE lon|")).to.deep.equal(["lone"]);
      const columns = ["city", '"Unit Price"', '"order"'];
      expect(await matches('SELECT s.| FROM "Staff List" p, sales AS s')).to.deep.equal(columns);
      expect(await cells.complete('%%sql\nSELECT "Unit P|" FROM sales')).to.deep.equal({
        replaces: '"Unit P"',
        matches: ['"Unit Price"'],
      });
    });

    it("completes keywords and functions, and nothing in a string or a comment", async () => {
      expect(await matches("SEL|")).to.deep.equal(["SELECT"]);
      expect(await matches("select approx_dis|")).to.deep.equal(["approx_distinct"]);
      for (const marked of ["SELECT 'cit|", "-- cit|", "FROM nope.|"]) {
        expect(await matches(marked), marked).to.deep.equal([]);
      }
    });
  });

  it("names what is wrong with the first line", async () => {
    for (const [code, message] of [
      ["%%sql SELECT 1", "Start the SQL on the next line"],
      ["%%sql class\nSELECT 1", "Only a variable's name"],
      ["%%sql ctx\nSELECT 1", "would replace ctx"],
      ["%%sql\n", "Write the SQL"],
      ["%%bash\n1", "There is no %%bash"],
    ]) {
      expect((await cells.error(code)).evalue).to.contain(message);
    }
  });

  it("is complete, in a console, at a semicolon or a blank line", async () => {
    const status = async (code) => (await cells.executor.isComplete(code)).status;
    expect(await status("%%sql\nSELECT 1")).to.equal("incomplete");
    expect(await status("%%sql\nSELECT 1;")).to.equal("complete");
    expect(await status("%%sql\nSELECT 1\n")).to.equal("complete");
  });

  it("lets SQL read a frame by its bare name, unless a table has that name", async () => {
    await cells.value(`
      import { SessionContext } from "fusebook";
      const ctx = new SessionContext();
      ctx.fromRows([{ n: 1 }], { name: "taken" });
      const taken = ctx.fromRows([{ n: 2 }]), bigOnes = ctx.fromRows([{ n: 30 }]);`);
    expect(
      await cells.value("%%sql\nSELECT bigOnes.n + taken.n AS s FROM bigOnes, taken"),
    ).to.contain("| 31 |");
    expect((await cells.complete("%%sql\nSELECT * FROM bigO|")).matches).to.deep.equal([
      '"bigOnes"',
    ]);
    expect(await cells.value("ctx.catalog().schema().tableNames()")).to.equal("[ 'taken' ]");
  });
});
