import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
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
  ["query error\nSELECT nope\n----\nAn error\n\nof two paragraphs\n"],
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
  ["query error anything\nSELECT TOP 1 1", "unsupported"],
  [
    "query I\nWITH RECURSIVE r AS (SELECT 1 n UNION ALL SELECT n FROM r) SELECT count(*) FROM r\n----\n1",
    "crash",
  ],
];

describe("the conformance runner", () => {
  it("counts each query by its verdict, and writes nothing into the checkout", () => {
    const root = mkdtempSync(join(tmpdir(), "fusebook-checkout-"));
    try {
      const suite = join(root, "datafusion", "sqllogictest", "test_files");
      mkdirSync(suite, { recursive: true });
      writeFileSync(join(root, "data.csv"), "a\n2\n1\n");
      writeFileSync(join(suite, "a.slt"), "# A comment\n\ninclude ./a.part\n");
      writeFileSync(join(suite, "a.part"), RECORDS.map(([text]) => text).join("\n\n"));
      const args = [
        join(import.meta.dirname, "run.js"),
        suite,
        "a",
        "--failures",
        "--timeout",
        "1",
      ];
      const output = execFileSync(process.execPath, args, { encoding: "utf8" });
      expect(output.match(/(?<=^\[)\w+/gm)).to.deep.equal(
        RECORDS.flatMap((record) => record.slice(1)),
      );
      expect(output).to.match(/\n3 passed, 11 failed, 1 skipped\n$/);
      expect(readdirSync(suite)).to.deep.equal(["a.part", "a.slt"]);
    } finally {
      rmSync(root, { recursive: true });
    }
  });

  it("rounds to twelve places, ties to even", () => {
    const texts = ["100.0", "-0.0", "1e21", "2.5e-12", "-3.5e-12", "0.9999999999999"];
    expect(texts.map(rounded)).to.deep.equal([
      "100",
      "0",
      `1${"0".repeat(21)}`,
      "0.000000000002",
      "-0.000000000004",
      "1",
    ]);
  });
});
