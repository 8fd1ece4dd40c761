import { expect } from "chai";
import { ExecutionError, PlanError } from "#engine/errors.js";
import * as op from "#engine/functions/operators/index.js";
import { apply, asText, column, constant, parsed } from "./apply.js";

describe("arithmetic errors", () => {
  it("name the operands of an overflow, where DataFusion wraps", () => {
    const big = column("Int64", [1, 2n ** 62n]);
    expect(() => apply(op.add, big, big)).to.throw(
      ExecutionError,
      "4611686018427387904 + 4611686018427387904 does not fit Int64",
    );
    expect(() => apply(op.negate, column("Int8", [-128]))).to.throw(ExecutionError, "Int8");
    expect(() => apply(op.subtract, column("UInt8", [0]), column("UInt8", [1]))).to.throw(
      ExecutionError,
      "0 - 1 does not fit UInt8",
    );
  });

  it("name the remedy for a zero divisor", () => {
    const price = parsed("Decimal128(5, 2)", ["1.50"]);
    expect(() => apply(op.divide, price, constant("Int64", 0))).to.throw(
      ExecutionError,
      /1\.50 \/ 0.*nullif/,
    );
  });

  it("point from + on strings to concat", () => {
    const text = column("Utf8", ["a"]);
    expect(() => apply(op.add, text, text)).to.throw(PlanError, /Utf8 \+ Utf8.*concat/);
  });
});

describe("a timestamp with a zone, plus an interval", () => {
  const PARIS = 'Timestamp(s, "Europe/Paris")';
  const plus = (start, interval) =>
    asText(apply(op.add, parsed(PARIS, [start]), parsed("Interval", [interval])))[0];

  it("moves the wall clock by days, and elapsed time by hours", () => {
    expect(plus("2024-03-30T12:00:00", "1 day")).to.equal("2024-03-31T12:00:00+02:00");
    expect(plus("2024-03-30T12:00:00", "24 hours")).to.equal("2024-03-31T13:00:00+02:00");
  });

  it("counts months from the day in the zone, not in UTC", () => {
    expect(plus("2024-03-01T00:30:00", "1 month")).to.equal("2024-04-01T00:30:00+02:00");
  });

  // These follow PostgreSQL for the gap and Temporal for both; DataFusion raises an error.
  it("steps past a time that is skipped, and takes the first of one that is repeated", () => {
    expect(plus("2024-03-30T02:30:00", "1 day")).to.equal("2024-03-31T03:30:00+02:00");
    expect(plus("2024-10-26T02:30:00", "1 day")).to.equal("2024-10-27T02:30:00+02:00");
  });

  it("is no distance from the timestamp without a zone that it equals", () => {
    const [zoned, plain] = [PARIS, "Timestamp(s)"].map((type) => parsed(type, ["2024-06-01"]));
    expect(asText(apply(op.equal, zoned, plain))).to.deep.equal(["true"]);
    expect(asText(apply(op.subtract, zoned, plain))).to.deep.equal([
      "0 days 0 hours 0 mins 0 secs",
    ]);
  });
});
