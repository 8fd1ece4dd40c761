import { expect } from "chai";
import { col, functions as f, PlanError } from "fusebook";
import { evaluate } from "../operators/evaluate.js";

describe("makeMap", () => {
  const n = col("n");
  const forms = {
    "an object": f.makeMap({ a: n, b: 2 }),
    "a Map": f.makeMap(new Map(Object.entries({ a: n, b: 2 }))),
    "two arrays": f.makeMap(["a", "b"], [n, 2]),
    "keys and values in turn": f.makeMap("a", n, "b", 2),
  };
  for (const [form, map] of Object.entries(forms)) {
    it(`takes ${form}`, async () => {
      expect(await evaluate(f.mapEntries(map), { n: [7] })).to.deep.equal([
        [
          { key: "a", value: 7 },
          { key: "b", value: 2 },
        ],
      ]);
    });
  }

  it("needs a value for each key", () => {
    expect(() => f.makeMap("a", 1, "b")).to.throw(PlanError, /a value for each key/);
    expect(() => f.makeMap({ a: undefined })).to.throw(PlanError, /pass null/);
  });

  it("does not find a whole key by a fraction", async () => {
    const found = f.getField(f.makeMap(1, "one"), n);
    expect(await evaluate(found, { n: [1.5, 1, null] })).to.deep.equal([null, "one", null]);
  });
});
