import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { rounded } from "./cells.js";

/** Each record, and the verdict that it must get if it is not to pass. */
const RECORDS = [
  ["statement ok\nCREATE EXTERNAL TABLE t STORED AS CSV LOCATION '../../data.csv'"],
  ["statement ok\nCOPY t TO 'test_files/scratch/x/t.csv'"],
  [
    "query ITR rowsort\nSELECT a, '', a / 3.0 FROM t\n----\n1 (empty) 0.333333333333\n2 (empty) 0.666666666667",
  ],
  ["query ?\nSELECT [1.0, NULL]\n----\n[1.0, NULL]"],
  ["query error\nSELECT nope\n----\nNo field named nope.\n\nOf two paragraphs\n"],
  ["statement error Arrow error: Divide by zero\nSELECT 1 / 0"],
  ["statement ok\nCREATE EXTERNAL TABLE gone STORED AS CSV LOCATION '../../gone.csv'"],
  ["statement ok\nCREATE TABLE copy AS SELECT * FROM gone"],
  ["query I\nSELECT count(*) FROM copy\n----\n5"],
  ["statement ok\nCREATE EXTERNAL TABLE far STORED AS CSV LOCATION 'nowhere://far/a.csv'"],
  ["query I\nVALUES (1), (2)\n----\n2 values hashing to 6ddb4095eb719e2a9f0a3f95677d24e0"],
  ["query error No field named other\\.\nSELECT nope", "other error"],
  ["statement error Divide by zero\nSELECT nope(1 / 0)", "other error"],
  ["query error Function 'abs' expects Numeric\nSELECT sin('a')", "other error"],
  ["statement error\nSELECT nope", "other error"],
  ["statement ok\nDROP TABLE nope", "error"],
  ["onlyif postgres\nquery I\nSELECT 1\n----\n2"],
  ["query TT\nEXPLAIN SELECT 1\n----\nanything"],
  ["query I\nSELECT 1\n----\n2", "wrong"],
  ["query T\nSELECT 1\n----\n1", "wrong"],
  ["query I\nSELECT a FROM t ORDER BY a\n----\n2\n1", "wrong"],
  ["query I\nSELECT a FROM t LIMIT 1\n----\n3", "wrong"],
  ["query I\nSELECT a FROM t LIMIT 1\n----\n1", "deliberate"],
  ["query I\nSELECT a FROM t ORDER BY a * 0\n----\n1\n2", "deliberate"],
  ["query T\nSELECT arrow_typeof('a')\n----\nUtf8View", "encoding"],
  ["query I\nSELECT nope\n----\n1", "error"],
  ["query error anything\nSELECT 1", "accepted"],
  ["query I\nSELECT TOP 1 1\n----\n1", "unsupported"],
  [
    "query I\nWITH RECURSIVE r AS (SELECT 1 n UNION ALL SELECT n FROM r) SELECT count(*) FROM r\n----\n1",
    "crash",
  ],
];

describe("the conformance runner", () => {
  let root, suite;
  const run = (...args) =>
    spawnSync(process.execPath, [join(import.meta.dirname, "run.js"), suite, ...args], {
      encoding: "utf8",
    });

  beforeEach(() => {
    root = mkdtempSync(join(tmpdir(), "fusebook-checkout-"));
    suite = join(root, "datafusion", "sqllogictest", "test_files");
    mkdirSync(suite, { recursive: true });
  });

  afterEach(() => rmSync(root, { recursive: true }));

  it("counts each record by its verdict, and writes nothing into the checkout", () => {
    writeFileSync(join(root, "data.csv"), "a\n2\n1\n");
    writeFileSync(join(suite, "a.slt"), "# A comment\n\ninclude ./a.part\n");
    writeFileSync(join(suite, "a.part"), RECORDS.map(([text]) => text).join("\n\n"));
    const { stdout } = run("a", "--failures", "--timeout", "1");
    expect(stdout.match(/(?<=^\[)[a-z ]+/gm)).to.deep.equal(
      RECORDS.flatMap((record) => record.slice(1)),
    );
    expect(stdout).to.include("1 plan").and.to.include("4 no data");
    expect(stdout).to.match(/\n7 passed, 16 failed, 5 skipped\n$/);
    expect(readdirSync(suite)).to.deep.equal(["a.part", "a.slt"]);
  });

  it("fails on a new failure and on a mended one, and only ever shortens the list", () => {
    const list = join(root, "known.txt");
    const records = ["SELECT 1", "SELECT a", "SELECT b"].map((sql) => `statement ok\n${sql}\n`);
    writeFileSync(join(suite, "a.slt"), records.join("\n"));
    writeFileSync(list, "[wrong] Mended.\na.slt 1\n\n[error] Known.\na.slt 4\n");
    const first = run("--known", list);
    expect(first.stdout).to.match(
      /now pass.*\na.slt:1\n[^]*not on the list:\s+\S+ statement a.slt:7/,
    );
    expect([first.status, run("--known", list, "--prune").status]).to.deep.equal([1, 1]);
    expect(readFileSync(list, "utf8").trim()).to.equal("[error] Known.\na.slt 4");
  });

  it("rounds to twelve places, ties to even", () => {
    const texts = ["100.0", "-0.0", "1e21", "2.5e-12", "-3.5e-12", "0.9999999999999"];
    expect(texts.map((text) => rounded(text, 12))).to.deep.equal([
      "100",
      "0",
      `1${"0".repeat(21)}`,
      "0.000000000002",
      "-0.000000000004",
      "1",
    ]);
  });
});
