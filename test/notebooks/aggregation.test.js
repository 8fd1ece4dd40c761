import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { col, functions as f, lit, NullTreatment, SessionContext } from "fusebook";

// The header and ten rows that the Aggregation page of DataFusion's Python guide prints for each Out[n].
const printed = JSON.parse(readFileSync(join(import.meta.dirname, "fixtures/printed-rows.json")));

const df = new SessionContext().readCsv(join(import.meta.dirname, "../../notebooks/pokemon.csv"));
const [type1, type2, speed, attack] = ["Type 1", "Type 2", "Speed", "Attack"].map((name) =>
  col(name),
);
const speedRange = [
  f.max(speed).alias("Max Speed"),
  f.avg(speed).alias("Avg Speed"),
  f.min(speed).alias("Min Speed"),
];
const secondTypes = (options) =>
  f.arrayAgg(type2, { distinct: true, ...options }).alias("Type 2 List");
const weakest = (nullTreatment) =>
  f
    .firstValue(type2, { orderBy: [attack.sort({ ascending: true })], nullTreatment })
    .alias("Lowest Attack Type 2");

const queries = {
  8: df.aggregate(
    [type1],
    [
      f.approxDistinct(speed).alias("Count"),
      f.approxMedian(speed).alias("Median Speed"),
      f.approxPercentileCont(speed, 0.9).alias("90% Speed"),
    ],
  ),
  9: df.aggregate([type1], speedRange),
  10: df.aggregate([type1, type2], speedRange),
  13: df.aggregate(
    [type1],
    [f.firstValue(col("Name")).orderBy(attack).build().alias("Smallest Attack")],
  ),
  14: df.aggregate([type1], [secondTypes()]),
  15: df.filter(type2.isNotNull()).aggregate([type1], [secondTypes()]),
  16: df.aggregate([type1], [secondTypes({ filter: type2.isNotNull() })]),
  18: df.aggregate([type1], [weakest(NullTreatment.RESPECT_NULLS)]),
  19: df.aggregate([type1], [weakest(NullTreatment.IGNORE_NULLS)]),
  20: df.aggregate(
    [type1],
    [
      f.avg(speed).alias("Avg Speed All"),
      f.avg(speed, { filter: attack.lt(lit(50)) }).alias("Avg Speed Low Attack"),
    ],
  ),
};

/** The page's lists are in the order of a hash table. */
function withSortedLists(cells) {
  return cells.map((cell) =>
    cell.replace(/^\[(.*)\]$/, (_, items) => `[${items.split(", ").sort().join(", ")}]`),
  );
}

function cellsOf(text) {
  const lines = text.split("\n").filter((line) => line.startsWith("|"));
  return lines.map((line) =>
    line
      .split("|")
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}

describe("DataFusion's Aggregation page", () => {
  for (const [out, [header, ...rows]] of Object.entries(printed)) {
    it(`has the rows of Out[${out}], cell for cell`, async () => {
      const [names, ...found] = cellsOf(await queries[out].toText({ rows: 100 }));
      expect(names).to.deep.equal(header);
      expect(rows).to.have.length(10);
      expect(found.map(withSortedLists)).to.deep.include.members(rows.map(withSortedLists));
    });

    it(`renders Out[${out}]`, async () => {
      await expect(queries[out]).to.matchTableSnapshot();
    });
  }

  it("renders HTML", async () => {
    await expect(queries[16].limit(3)).to.matchTableSnapshot({ format: "html" });
  });
});
