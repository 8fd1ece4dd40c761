import { expect } from "chai";
import fc from "fast-check";
import { concat } from "#engine/columns/combine.js";
import { inRowOrder } from "#engine/columns/row-order.js";
import { take } from "#engine/columns/take.js";
import { fromValues, toValues } from "#engine/columns/values.js";
import { UTF8 } from "#engine/types/data-type.js";

const text = fc.oneof(fc.string({ unit: "grapheme", maxLength: 40 }), fc.constant("x".repeat(200)));
const pools = fc.array(fc.option(text), { minLength: 1, maxLength: 12 });
const check = (...args) => fc.assert(fc.property(...args), { seed: 5, numRuns: 60 });

/** A column of `length` rows that go round the strings from `start` on, and its values. */
function cycling(strings, length, start = 0) {
  const span = strings.length - (start % strings.length);
  const rows = Int32Array.from({ length }, (_, row) => strings.length - 1 - ((row * 7) % span));
  return [take(fromValues(UTF8, strings), rows), Array.from(rows, (row) => strings[row])];
}

function expectInOrder(column, values) {
  const { bytes, offsets } = inRowOrder(column);
  let end = 0;
  const ends = values.map((value) => (end += Buffer.byteLength(value ?? "")));
  expect(Buffer.from(bytes).equals(Buffer.from(values.join("")))).to.equal(true);
  expect(offsets.join()).to.equal([0, ...ends].join());
}

describe("string columns", () => {
  it("are laid out in row order, by the loop and by the kernel", () => {
    check(pools, fc.constantFrom(0, 9, 1024, 1027), fc.nat(11), (strings, length, start) =>
      expectInOrder(...cycling(strings, length, start)),
    );
  });

  it("are laid out whole when they outgrow the kernel's room", () => {
    expectInOrder(...cycling(["y".repeat(20_000), "z"], 1100));
  });

  it("keep their values when joined, whether their pools are full or sparse", () => {
    check(fc.array(fc.tuple(pools, fc.nat(15)), { minLength: 2, maxLength: 4 }), (shapes) => {
      const parts = shapes.map(([strings, length]) => cycling(strings, length));
      const joined = concat(
        UTF8,
        [...parts, parts[0]].map(([column]) => column),
      );
      expect(toValues(joined)).to.deep.equal([...parts, parts[0]].flatMap(([, values]) => values));
    });
  });
});
