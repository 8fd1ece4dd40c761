import { expect } from "chai";
import fc from "fast-check";
import { col, functions as f } from "fusebook";
import { numberColumn } from "#engine/columns/column.js";
import { slice, take } from "#engine/columns/take.js";
import { rowsWhere } from "#engine/columns/validity.js";
import { fromValues, toValues } from "#engine/columns/values.js";
import { accumulate, compileAggregate } from "#engine/exec/aggregate/call.js";
import { bind } from "#engine/expr/bind.js";
import { newColumn } from "#engine/expr/scope.js";
import { select } from "#engine/functions/aggregate/state/select.js";
import { sortDoubles } from "#engine/functions/aggregate/state/sort-doubles.js";
import { BOOLEAN, FLOAT64, INT64, UTF8 } from "#engine/types/data-type.js";
import { AGGREGATES } from "../../../differential/harness/aggregates.js";
import { snapFloats } from "../../../differential/harness/answer.js";
import { seeded } from "../../../differential/harness/samples.js";

const settings = { timeZone: null, now: 0 };

/** An aggregate of the columns `x` and `y`, with a way to feed one of its states. */
function compiled(expr, type = FLOAT64) {
  const columns = [newColumn("x", type), newColumn("y", FLOAT64)];
  const layout = columns.map(({ id }) => id);
  const call = compileAggregate(bind(expr.node, { columns, settings }), layout, settings);
  const feed = (state, batch, groups, groupCount, batchRows = Infinity) => {
    for (let start = 0; start < groups.length; start += batchRows) {
      const end = Math.min(start + batchRows, groups.length);
      const part = {
        length: end - start,
        columns: batch.map((column) => slice(column, start, end)),
      };
      accumulate(state, call.read(part), groups.subarray(start, end), groupCount);
    }
    return state;
  };
  return { create: () => call.create(), feed };
}

function randomColumn(length, seed, shape = (u) => u) {
  const random = seeded(seed);
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = shape(random(), row);
  return numberColumn(FLOAT64, values);
}

describe("merging a state that has crossed threads", () => {
  const inputs = {
    Float64: [FLOAT64, fc.integer({ min: -40, max: 40 }).map((n) => n / 4)],
    Int64: [INT64, fc.oneof(fc.integer({ min: -9, max: 9 }), fc.bigInt(2n ** 54n, 2n ** 57n))],
    Boolean: [BOOLEAN, fc.boolean()],
    Utf8: [UTF8, fc.string({ maxLength: 2 })],
  };
  const ordered = ["firstValue", "lastValue"].map((name) => [
    `${name} with an ordering`,
    { takes: /./, call: (_, x, y) => f[name](x, { orderBy: y }) },
  ]);
  for (const [name, { call, takes }] of [...Object.entries(AGGREGATES), ...ordered]) {
    // An estimate from weights depends on how its digest was put together.
    if (name.endsWith("WithWeight")) continue;
    const exact = /^(sum|min|max|bit)/.test(name);
    for (const [typeName, [type, values]] of Object.entries(inputs)) {
      if (!takes.test(typeName) || (typeName === "Int64" && !exact)) continue;
      const { create, feed } = compiled(call(f, "x", "y"), type);
      if (!create().merge) continue;
      it(`gives what adding the rows does, for ${name} of ${typeName}`, () => {
        const row = fc.tuple(fc.option(values), fc.integer({ min: 1, max: 9 }), fc.nat(2));
        const property = fc.property(
          fc.array(row, { maxLength: 30, size: "max" }),
          fc.nat(30),
          (rows, cut) => {
            const stateOf = (some) => {
              const batch = [type, FLOAT64].map((each, k) =>
                fromValues(
                  each,
                  some.map((cells) => cells[k]),
                ),
              );
              return feed(
                create(),
                batch,
                Int32Array.from(some, (cells) => cells[2]),
                4,
              );
            };
            const merged = stateOf(rows.slice(0, cut));
            const all = Int32Array.of(0, 1, 2, 3);
            const other = create();
            other.load(structuredClone(stateOf(rows.slice(cut)).save()));
            merged.merge(other, all, all, 4);
            // The shift makes the tolerance absolute near zero.
            const [actual, expected] = [merged, stateOf(rows)].map((state) =>
              toValues(state.finish(4)).map((value) =>
                type === FLOAT64 && value !== null ? value + Math.PI : value,
              ),
            );
            expect(type === FLOAT64 ? snapFloats(actual, expected, 1e-9) : actual).to.deep.equal(
              expected,
            );
          },
        );
        fc.assert(property, { seed: 1, numRuns: 25 });
      });
    }
  }
});

describe("a group's result", () => {
  const length = 90_000;
  const batch = [
    randomColumn(length, 1, (u) => u ** 3),
    randomColumn(length, 2, (u) => Math.floor(u * 5)),
  ];
  const groups = new Int32Array(randomColumn(length, 3, (u) => 6 * u * u).values);
  const mine = rowsWhere(Uint8Array.from(groups, (group) => group === 2));
  const calls = [
    ...["sum", "stddev", "median", "approxMedian", "approxDistinct"].map((name) => f[name]("x")),
    f.corr("x", "y"),
    f.approxPercentileContWithWeight("x", "y", 0.9),
    f.avg("x", { distinct: true }),
    f.lastValue("x", { orderBy: "y" }),
  ];
  for (const expr of calls) {
    it(`depends neither on batches nor on other groups, for ${expr}`, () => {
      const { create, feed } = compiled(expr);
      const together = feed(create(), batch, groups, 6, 7001).finish(6);
      const own = batch.map((column) => take(column, mine));
      const alone = feed(create(), own, new Int32Array(mine.length), 1, 333).finish(1);
      expect(toValues(together)[2]).to.equal(toValues(alone)[0]);
    });
  }
});

describe("distinct", () => {
  it("finds each pair of a group and a value once, as the pairs go from dense to sparse", () => {
    const length = 40_000;
    const spread = (seed) => randomColumn(length, seed, (u, row) => Math.floor(u ** 6 * row));
    const [values, groups] = [spread(1), new Int32Array(spread(2).values)];
    const { create, feed } = compiled(f.count("x", { distinct: true }));
    const state = create();
    for (let start = 0; start < length; start += 500) {
      const part = slice(values, start, start + 500);
      feed(state, [part, part], groups.subarray(start, start + 500), start + 500);
    }
    expect(state.byteSize).to.be.below(length * 100);
    const sets = Array.from({ length }, () => new Set());
    groups.forEach((group, row) => sets[group].add(values.values[row]));
    expect(toValues(state.finish(length))).to.deep.equal(sets.map((set) => set.size));
  });
});

describe("sketches", () => {
  const length = 2 ** 14;
  const groups = new Int32Array(length);

  /** The result over some batches of different values from 0 to 1, and the most memory it took. */
  function run(expr, batches) {
    const { create, feed } = compiled(expr);
    const state = create();
    let most = 0;
    for (let k = 0; k < batches; k++) {
      const values = randomColumn(length, 1, (_, row) => ((k * length + row) * 0.6180339887) % 1);
      most = Math.max(most, feed(state, [values, values], groups, 1).byteSize);
    }
    return { most, value: toValues(state.finish(1))[0] };
  }

  for (const [expr, expected, error] of [
    [f.approxDistinct("x"), length * 48, length],
    [f.approxPercentileCont("x", 0.99), 0.99, 0.001],
    [f.approxPercentileContWithWeight("x", col("y").gt(0.5).cast("Int64"), 0.5), 0.75, 0.005],
  ]) {
    it(`stay near the truth in bounded memory: ${expr}`, () => {
      const [few, many] = [run(expr, 12), run(expr, 48)];
      expect(many.most).to.be.below(few.most * 1.2);
      expect(many.value).to.be.closeTo(expected, error);
    });
  }

  it("merge when they are large too", () => {
    const values = randomColumn(length, 1);
    const halves = [slice(values, 0, length / 2), slice(values, length / 2, length)];
    const weighted = f.approxPercentileContWithWeight("x", "y", 0.25);
    for (const [expr, expected] of [
      [f.approxDistinct("x"), length],
      [f.approxMedian("x"), 0.5],
      [weighted, 0.5],
    ]) {
      const { create, feed } = compiled(expr);
      const [first, second] = halves.map((half) =>
        feed(create(), [half, half], groups.subarray(length / 2), 1),
      );
      const other = create();
      other.load(structuredClone(second.save()));
      first.merge(other, Int32Array.of(0), Int32Array.of(0), 1);
      expect(toValues(first.finish(1))[0]).to.be.closeTo(expected, expected * 0.03);
    }
  });

  it("take a few bytes for each small group", () => {
    const values = randomColumn(length, 1);
    const each = Int32Array.from(groups, (_, row) => row);
    for (const expr of [f.approxDistinct("x"), f.approxMedian("x")]) {
      const { create, feed } = compiled(expr);
      expect(feed(create(), [values, values], each, length).byteSize / length).to.be.below(64);
    }
  });
});

describe("ordering doubles", () => {
  const doubles = (options) =>
    fc
      .oneof(
        ...[fc.double(options), fc.nat(3), fc.nat(60).map((n) => 1.7 ** n), fc.nat(1e6)].map(
          (value) =>
            fc.array(
              value.map((n) => n + 0),
              { minLength: 1, maxLength: 400, size: "max" },
            ),
        ),
      )
      .map((values) => Float64Array.from(values));

  it("sorts a range as the built-in sort does", () => {
    const property = fc.property(fc.oneof(doubles(), doubles({ noNaN: true })), (values) => {
      const expected = values.slice();
      expected.subarray(1).sort();
      sortDoubles(values, 1, values.length);
      expect([...values]).to.deep.equal([...expected]);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it("selects the value that a sort would put in a place", () => {
    const property = fc.property(doubles({ noNaN: true }), fc.nat(), (values, pick) => {
      const target = pick % values.length;
      const sorted = values.slice().sort();
      select(values, 0, values.length, target);
      values.subarray(0, target).sort();
      values.subarray(target + 1).sort();
      expect([...values]).to.deep.equal([...sorted]);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });
});
