import { expect } from "chai";
import { tableFromArrays } from "apache-arrow";
import { SessionContext } from "fusebook";
import { digestOf } from "../frames.js";

function overwrite({ buffers, children }) {
  for (const buffer of Object.values(buffers))
    buffer?.fill(buffer instanceof BigInt64Array ? 1n : 1);
  children.forEach(overwrite);
}

describe("a write to Arrow's buffers", () => {
  const ctx = new SessionContext();

  for (const rows of [5, 70_000]) {
    it(`does not change the table of ${rows} rows that they came from`, async () => {
      const df = await ctx
        .sql(
          `SELECT value, sin(value), 'a' || value, value + 1152921504606846976, [cos(value)],
          struct(tan(value)), nullif(value, 3) FROM range(${rows})`,
        )
        .cache();
      const before = await digestOf(df);
      for (const batch of await df.collect()) batch.data.children.forEach(overwrite);
      expect(await digestOf(df)).to.equal(before);
    });
  }

  it("does not change a frame that was made of them", async () => {
    const x = Float64Array.of(0.5, 2.5);
    const df = ctx.fromArrow(tableFromArrays({ x }));
    x.fill(9);
    expect(await df.toArray()).to.deep.equal([{ x: 0.5 }, { x: 2.5 }]);
  });
});
