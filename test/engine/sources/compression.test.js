import { readFileSync } from "node:fs";
import { expect } from "chai";
import { zipSync } from "fflate";
import { SessionContext } from "fusebook";
import { expectFailure, rowsOf, useScratch } from "./scratch.js";

const ctx = new SessionContext();

// Each holds 30,000 rows of `i % 7,café`, and then `9,end`. The commands zstd, bzip2 and xz wrote
// that last row as a stream of its own; Python's zipfile wrote the archive.
const fixture = (extension) => new URL(`fixtures/joined.csv.${extension}`, import.meta.url);

describe("compressed text", () => {
  const scratch = useScratch();

  for (const extension of ["zst", "bz2", "xz", "zip"]) {
    it(`is read from .${extension} to its end`, async () => {
      ctx.registerView(extension, ctx.readFile(fixture(extension)));
      const totals = ctx.sql(
        `select word, count(*) as c, sum(n) as s from ${extension} group by word`,
      );
      expect(await rowsOf(totals)).to.eql([
        ["café", 30_000, 4285 * 21 + 10],
        ["end", 1, 9],
      ]);
    });

    it(`is refused if a .${extension} is cut short`, async () => {
      const bytes = readFileSync(fixture(extension));
      for (const length of [30, bytes.length - 6]) {
        const path = scratch.file("cut", bytes.subarray(0, length));
        await expectFailure(() => ctx.readCsv(path).count(), "cut", "truncated or damaged");
      }
    });
  }

  it("is JSON too, and in an archive that does not compress", async () => {
    const archive = zipSync({ "a.json": Buffer.from('[{"a":1}]') }, { level: 0 });
    expect(await ctx.readJson(archive).toArray()).to.eql([{ a: 1 }]);
  });

  it("is refused in an archive of several files, which are named", async () => {
    const archive = zipSync({ "a.csv": Buffer.from("a"), "b.csv": Buffer.from("b") });
    await expectFailure(() => ctx.readCsv(archive), "2 files", '"b.csv"');
  });

  it("is read from a folder, unless plain files are there too", async () => {
    scratch.file("a.csv.zip", readFileSync(fixture("zip")));
    expect(await ctx.readCsv(scratch.folder).count()).to.equal(30_001);
    scratch.file("a.csv", "n\n1\n");
    expect(await ctx.readCsv(scratch.folder).count()).to.equal(1);
  });

  it("is not what the writers make under such a name, and they say so", async () => {
    await ctx.sql("select 1 as a").writeCsv(scratch.path("a.csv.zst"));
    expect(scratch.warnings[0]).to.include("Only gzip");
  });
});
