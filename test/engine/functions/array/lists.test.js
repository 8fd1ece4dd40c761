import { expect } from "chai";
import fc from "fast-check";
import { col, ExecutionError, functions as f, lit, PlanError } from "fusebook";
import { columnsOf, expectColumns, failureOf, frame } from "../../frames.js";
import { evaluate } from "../operators/evaluate.js";

// What the differential suites cannot ask DataFusion.

const a = col("a");

describe("list functions", () => {
  it("agree with arrays on lists that a filter and a limit have cut", async () => {
    const list = fc.option(fc.array(fc.option(fc.integer({ min: 0, max: 4 })), { maxLength: 5 }));
    const model = {
      reversed: [f.arrayReverse(a), (items) => [...items].reverse()],
      distinct: [f.arrayDistinct(a), (items) => [...new Set(items)]],
      removed: [f.arrayRemoveAll(a, 2), (items) => items.filter((x) => x !== 2)],
      has: [f.arrayHas(a, 2), (items) => items.includes(2)],
      doubled: [f.arrayTransform(a, (x) => x.mul(2)), (items) => items.map((x) => x && x * 2)],
      twice: [f.flatten(f.makeArray(a, a)), (items) => [...items, ...items], []],
      sorted: [f.arraySort(a), (items) => [...items].sort((x, y) => (x ?? 9) - (y ?? 9))],
    };
    const property = fc.asyncProperty(fc.array(list, { minLength: 3 }), async (lists) => {
      const id = lists.map((_, row) => row);
      const df = frame({ id, a: lists }, { types: { a: "List(Int64)" } })
        .limit(99, 1)
        .filter(col("id").mod(3).ne(2));
      const kept = lists.filter((_, row) => row > 0 && row % 3 !== 2);
      const exprs = Object.entries(model).map(([name, [expr]]) => expr.alias(name));
      const actual = await columnsOf(df.select(exprs));
      for (const [name, [, compute, ofNull = null]] of Object.entries(model)) {
        expect(actual[name], name).to.deep.equal(kept.map((x) => (x ? compute(x) : ofNull)));
      }
    });
    await fc.assert(property, { seed: 5, numRuns: 40 });
  });

  it("search a long constant list without repeating it for each row", async () => {
    const evens = Array.from({ length: 200_000 }, (_, k) => 2 * k);
    const n = Array.from({ length: 16_000 }, (_, row) => row);
    expect(await evaluate(f.arrayHas(evens, col("n")), { n })).to.deep.equal(
      n.map((k) => k % 2 === 0),
    );
  });

  it("seek structs, and tell a null list from an empty one", async () => {
    const points = { a: [[{ x: 1 }, { x: null }, { x: 1 }]] };
    expect(await evaluate(f.arrayPositions(a, { x: 1 }), points)).to.deep.equal([[1, 3]]);
    expect(await evaluate(f.arrayRemove(a, { x: 1 }), points)).to.deep.equal([
      [{ x: null }, { x: 1 }],
    ]);
    const nested = { a: [[[], null, [1]]] };
    expect(await evaluate(f.arrayPositions(a, null), nested)).to.deep.equal([[2]]);
  });

  it("order structs in arrayMin and arrayMax as arraySort does", async () => {
    const df = frame({ a: [[{ n: 2 }, { n: 1 }, { n: 3 }]] });
    await expectColumns(df.select(f.arrayMin(a).alias("min"), f.arrayMax(a).alias("max")), {
      min: [{ n: 1 }],
      max: [{ n: 3 }],
    });
  });

  it("give null for a dimension that an empty list lacks", async () => {
    expect(await evaluate(f.arrayLength(a, 2), { a: [[[1, 2]], []] })).to.deep.equal([2, null]);
  });

  for (const huge of [f.range(1e12), f.arrayRepeat(1, 1e12), f.arrayResize([1], 1e12)]) {
    it(`refuse ${huge} before memory runs out`, async () => {
      const error = await failureOf(evaluate(huge));
      expect(error).to.be.instanceOf(ExecutionError);
      expect(error.message).to.match(/would make more than .* items.*shorter lists/);
    });
  }

  it("refuse a calendar step that turns back", async () => {
    const step = lit({ months: 1, days: -30 }, "Interval(MonthDayNano)");
    const dates = f.range(lit("2023-01-01", "Date32"), lit("2024-01-01", "Date32"), step);
    expect((await failureOf(evaluate(dates))).message).to.match(/does not always go the same way/);
  });
});

describe("a lambda", () => {
  it("gets each item's position from 1", async () => {
    const weighted = f.arrayTransform(a, (x, i) => x.mul(i));
    expect(await evaluate(weighted, { a: [[5, 5, 5], null, [7]] })).to.deep.equal([
      [5, 10, 15],
      null,
      [7],
    ]);
  });

  it("may be a function of f, which gets only the item", async () => {
    const rounded = f.arrayTransform(a, f.round);
    expect(await evaluate(rounded, { a: [[1.26, 2.26]] })).to.deep.equal([[1, 2]]);
  });

  it("sees the parameters of a lambda around it, and a column of the same name", async () => {
    const shifted = f.arrayTransform(a, (row) =>
      f.arrayTransform(row, (item) => item.sub(row.get(0)).add(col("x"))),
    );
    const columns = { a: [[[1, 3], null, [10, 15]]], x: [100] };
    expect(await evaluate(shifted, columns)).to.deep.equal([[[100, 102], null, [100, 105]]]);
  });

  const mistakes = {
    "JavaScript's operators": [() => f.arrayFilter(a, (x) => x === 1), /returned false.*x\.gt/],
    "a forgotten return": [() => f.arrayTransform(a, () => {}), /must return an expression/],
    "a predicate that is a number": [() => f.arrayFilter(a, (x) => x), /must give a boolean/],
    "an unknown parameter": [
      () => f.arrayTransform(a, f.lambda(["v"], f.lambdaVar("w"))),
      /"w" is not a parameter/,
    ],
    "three parameters": [() => f.lambda(["p", "q", "r"], 1), /one or two names/],
  };
  for (const [title, [build, message]] of Object.entries(mistakes)) {
    it(`refuses ${title}`, () => {
      expect(() => frame({ a: [[1]] }).select(build())).to.throw(PlanError, message);
    });
  }
});
