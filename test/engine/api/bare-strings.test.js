import { expect } from "chai";
import { col, functions as f, lit, PlanError, SessionContext, udf } from "fusebook";

const df = new SessionContext().fromRows([
  { product: " pen ", qty: 2.55, year: 1, day: new Date(0), s: { qty: 1 } },
]);

function warningsOf(build) {
  const [warnings, { warn }] = [[], console];
  console.warn = (_, text) => warnings.push(text);
  try {
    build();
  } finally {
    console.warn = warn;
  }
  return warnings;
}

describe("a bare string that names a column", () => {
  it("stays text, with one warning that names col and lit", async () => {
    const trimmed = f.trim("product");
    let result;
    const warnings = warningsOf(() => (result = df.withColumn("product", trimmed).select(trimmed)));
    expect(warnings).to.have.length(1);
    expect(warnings[0]).to.include('col("product")').and.include('lit("product")');
    expect(Object.values((await result.toArray())[0])).to.deep.equal(["product"]);
  });

  const shout = () => udf((text) => text, ["Utf8"], "Utf8");
  for (const [name, build] of Object.entries({
    "in another letter case": () => df.select(f.upper("Product")),
    "as a later argument": () => df.select(f.concat(col("qty"), " ", "product")),
    "in a filter": () => df.filter(f.startsWith("product", "p")),
    "inside an aggregate": () => df.aggregate([], [f.max(f.length("product"))]),
    "in a sort key": () => df.sort(f.lower("product")),
    "in a join": () =>
      df.alias("a").joinOn(df.select("year").alias("b"), f.length("product").eq(1)),
    "in a conversion": () => df.select(f.toDate("day")),
    "as the value of datePart": () => df.select(f.datePart("year", "day")),
    "in f.alias": () => df.select(f.alias("product", "p")),
    "in f.inList": () => df.filter(f.inList("product", ["pen"])),
    "in a user's function": () => df.select(shout()("product")),
    "compared with a number": () => df.filter(col("qty").gt("year")),
    "in place of a null number": () => df.select(col("qty").fillNull("year")),
  })) {
    it(`warns ${name}`, () => expect(warningsOf(build)).to.have.length(1));
  }

  it("is not suspected as a keyword, a field's name, a label or a literal", () => {
    const build = () =>
      df
        .filter(col("product").eq("qty"))
        .select(
          f.trim(lit("product")),
          f.trim("other"),
          f.datePart("year", col("day")),
          f.dateTrunc("day", col("day")),
          f.getField(col("s"), "qty"),
          col("s").get("qty").alias("got"),
          f.namedStruct({ qty: col("qty") }),
          f.makeMap({ qty: col("qty") }),
          f.when(col("qty").gt(1), "qty").otherwise("year"),
        );
    expect(warningsOf(build)).to.deep.equal([]);
  });

  it("is named in the error that it causes", () => {
    expect(() => df.select(f.round("qty", 1))).to.throw(PlanError, /round expects.*col\("qty"\)/);
    expect(() => df.select(f.sqrt("qyt"))).to.throw(PlanError, 'col("qyt")');
    expect(() => df.select(col("qty").mul("year"))).to.throw(PlanError, 'col("year")');
    expect(() => df.select(f.round(lit("qty")))).to.throw(PlanError, /cast this one\.$/);
  });
});
