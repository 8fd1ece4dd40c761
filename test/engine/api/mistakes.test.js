import { expect } from "chai";
import { col, functions as f, lit, PlanError, SessionContext } from "fusebook";
import { failureOf, frame } from "../frames.js";

describe("a mistake in a query", () => {
  const df = frame({ k: ["a"], n: [1] });
  const n = col("n");
  const mistakes = {
    "a rename to a name in use": [() => df.withColumnRenamed("k", "n"), /named "n" already/],
    "aggregates without the keys": [() => df.aggregate([f.count()]), /group keys and then/],
    "a fill value for each column": [() => df.fillNull({ n: 0 }), /one at a time/],
    "a name that is like no column's": [() => df.select("z"), /"z"\. The columns are/],
    "an ungrouped column": [
      () => df.aggregate("k", [n]),
      /"n" is neither a group key.*Add it to the group keys/,
    ],
    "an ungrouped column beside an aggregate": [
      () => df.aggregate([], f.sum(n).add(n)),
      /"n" is neither/,
    ],
    "a wrong argument type": [
      () => df.aggregate([], f.sum("k")),
      /sum expects .* but got Utf8.*cast/,
    ],
    "an aggregate in select": [
      () => df.select(f.sum(n)),
      /An aggregate cannot be used in select: sum\(n\).*aggregate\(\)/,
    ],
    "an aggregate in a filter": [() => df.filter(f.sum(n).gt(1)), /cannot be used in a filter/],
    "an aggregate in an aggregate": [
      () => df.aggregate([], f.sum(f.max(n))),
      /cannot be used in another aggregate/,
    ],
    "a filter that is not boolean": [() => df.filter(n), /must be a boolean, but n is Int64/],
    "a callback for a filter": [
      () => df.filter((row) => row.n > 1),
      /got a function.*col\("a"\)\.gt\(1\)/,
    ],
    "a JavaScript operator": [() => df.filter(n > 1), /JavaScript's operators do not work/],
    "a builder without build": [
      () => df.aggregate([], f.sum(n).distinct()),
      /Finish it with build\(\)/,
    ],
    "an option on a plain column": [() => n.distinct(), /n is not an aggregate/],
    "a misspelt option": [
      () => f.sum(n, { distnct: true }),
      /no option "distnct". Did you mean "distinct"/,
    ],
    "a Python-style option": [() => n.sort({ nulls_first: true }), /Did you mean "nullsFirst"/],
    "an undefined operand": [() => n.eq(undefined), /got undefined/],
    "a negative limit": [() => df.limit(-1), /at least 0, but got -1/],
    "an unknown type": [() => n.cast("Flaot64"), /"Flaot64" is not a type. Did you mean "Float64"/],
    "a literal outside its type": [() => lit(300, "Int8"), /does not fit the type Int8/],
    "a fraction as an integer": [() => lit(2.5, "Int64"), /2.5 is not a whole number/],
    "an unknown setting": [() => new SessionContext({ batchsize: 1 }), /Did you mean "batchSize"/],
    "an unknown time zone": [() => new SessionContext({ timeZone: "Mars" }), /timeZone must be/],
    "a bad memory limit": [
      () => new SessionContext({ memoryLimit: "lots" }),
      /memoryLimit must be a size/,
    ],
    "an unknown table": [
      () => new SessionContext().table("t"),
      /No table named "t". None is registered/,
    ],
  };

  for (const [what, [act, message]] of Object.entries(mistakes)) {
    it(`is explained at once: ${what}`, () => expect(act).to.throw(PlanError, message));
  }

  it("is refused in an action's options", async () => {
    expect((await failureOf(df.toArray({ int64: "big" }))).message).to.match(
      /int64 must be one of/,
    );
    expect((await failureOf(df.collect({ signal: 1 }))).message).to.match(/must be an AbortSignal/);
  });
});
