import { gzipSync } from "node:zlib";
import { expect } from "chai";
import markdownIt from "markdown-it";
import { SessionContext } from "fusebook";
import { printResult } from "#kernel/sql/formats.js";
import { Scratch } from "../scratch.js";
import { fusebook, start } from "./command.js";

async function print(df, format, maxRows) {
  const chunks = [];
  for await (const chunk of printResult(df, format, maxRows)) chunks.push(Buffer.from(chunk));
  return Buffer.concat(chunks).toString();
}

describe("the formats of fusebook sql", () => {
  const ctx = new SessionContext({ batchSize: 1 });
  const df = ctx.fromColumns({ id: [9007199254740993n, null], note: ['a,"b"\n', "<i>"] });
  const objects = ['{"id":9007199254740993,"note":"a,\\"b\\"\\n"}', '{"id":null,"note":"<i>"}'];

  for (const [format, full, empty] of [
    ["csv", 'id,note\n9007199254740993,"a,""b""\n"\n,<i>\n', "id,note\n"],
    ["ndjson", `${objects.join("\n")}\n`, ""],
    ["json", `[\n${objects.join(",\n")}\n]\n`, "[]\n"],
    [
      "markdown",
      '| id | note |\n| --: | --- |\n| 9007199254740993 | a,"b"<br> |\n|  | \\<i\\> |\n',
      "| id | note |\n| --: | --- |\n",
    ],
  ]) {
    it(`prints ${format}, also of no rows`, async () => {
      expect(await print(df, format)).to.equal(full);
      expect(await print(df, format, 0)).to.equal(empty);
    });
  }

  it("keeps text as text in Markdown", async () => {
    const texts = ["a|b", "\\|", "*x* _y_ __z__ a_b", "`c`", "[l](u) ![i](u)", "&amp; ~~s~~", "\\"];
    const parser = markdownIt({ html: true });
    const html = parser.render(await print(ctx.fromColumns({ texts }), "markdown"));
    expect(html.match(/(?<=<td>).*(?=<\/td>)/g)).to.deep.equal(texts.map(parser.utils.escapeHtml));
  });

  it("prints more than a preview as a table, and says when it stops", async () => {
    const many = new SessionContext().sql("SELECT * FROM range(1001)");
    expect(await print(many, "table")).to.match(/\| 999 +\|\n\+-+\+\nData truncated.\n$/);
    expect(await print(many, "table", 2000)).to.match(/\| 1000 +\|\n\+-+\+\n$/);
    expect(await print(df, "html")).to.contain("&lt;i&gt;</td>");
  });
});

describe("fusebook sql", () => {
  let folder;
  before(() => {
    folder = new Scratch({
      "sales.csv": "city,units\nOslo,3\nLima,4\nOslo,5\n",
      "report.sql":
        "\ufeffCREATE VIEW v AS SELECT * FROM s WHERE city = $city;\nSELECT units FROM v;",
    });
  });
  after(() => folder.remove());
  const sql = (words, input) => fusebook(["sql", ...words], { cwd: folder.path, input });

  it("queries a file by its name", async () => {
    const stdout = "DataFrame()\n+----+\n| n  |\n+----+\n| 12 |\n+----+\n";
    const result = await sql(["-- Not an option.\nSELECT sum(units) AS n FROM 'sales.csv'"]);
    expect(result).to.deep.equal({ code: 0, stdout, stderr: "" });
  });

  it("runs a script, with named tables and parameters", async () => {
    const words = "--file report.sql --table s=sales.csv --param city=Oslo --format csv";
    expect(await sql(words.split(" "))).to.include({ code: 0, stdout: "units\n3\n5\n" });
  });

  it("reads a pipe, and reports a mistake without a stack trace or any output", async () => {
    const { code, stdout, stderr } = await sql(["--format=csv"], "SELECT unit FROM 'sales.csv'");
    expect([code, stdout]).to.deep.equal([1, ""]);
    expect(stderr)
      .to.contain('Did you mean "units"?')
      .and.not.match(/^\s+at /m);
  });

  it("queries data that is piped in, of any format", async () => {
    const json = gzipSync('[{"n":1},{"n":2}]');
    const results = await Promise.all([
      sql(["--format=csv", "SELECT sum(n) AS s FROM stdin"], "n;x\n1;a\n2;b\n"),
      sql(["--format=csv", "--table=t=-", "SELECT sum(n) AS s FROM t"], json),
    ]);
    for (const result of results) expect(result).to.include({ code: 0, stdout: "s\n3\n" });
    expect((await sql(["--table=t=-"], "FROM t")).stderr).to.include("holds the SQL");
  });

  it("reads UTF-16 and lines that end in CR, and replaces no letter that it cannot read", async () => {
    const script = "-- A city.\rSELECT 'Köln' AS city";
    const marked = await sql(["--format=csv"], Buffer.from(`\ufeff${script}`, "utf16le"));
    expect(marked).to.include({ code: 0, stdout: "city\nKöln\n" });
    const legacy = await sql(["--format=csv"], Buffer.from(script, "latin1"));
    expect(legacy).to.include({ code: 1, stdout: "" });
    expect(legacy.stderr).to.contain("Standard input is not UTF-8");
  });

  it("ends quietly when its reader goes away", async () => {
    const { child, done, printed } = start(["sql", "FROM range(1000000000000)", "--format=csv"]);
    await printed(/^7$/m);
    child.stdout.destroy();
    expect(await done).to.include({ code: 0, stderr: "" });
  });

  it("names --param for a parameter that has no value", async () => {
    for (const given of [[], ["--param", "other=1"]]) {
      const { stderr } = await fusebook(["sql", "SELECT $city", ...given]);
      expect(stderr).to.contain("--param city=VALUE").and.not.contain("an array");
    }
  });
});
