import { expect } from "chai";
import fc from "fast-check";
import { col, functions as f, lit } from "fusebook";
import { evaluate } from "./operators/evaluate.js";

// Many kernels have a quick way for constant arguments or small values. Each case here gives a call
// that takes it, and one that must give the same by the general way.

const instant = fc.date({
  min: new Date("1900-01-01"),
  max: new Date("2200-01-01"),
  noInvalidDate: true,
});
const small = fc.integer({ min: -9, max: 9 });
const record = fc.record({
  ts: fc.option(instant),
  s: fc.option(fc.string({ unit: fc.constantFrom(..."aé,"), maxLength: 8 })),
  list: fc.option(fc.array(small)),
  holes: fc.array(fc.option(small)),
  few: fc.array(small, { maxLength: 6 }),
  a: fc.option(small),
  b: small,
  x: fc.double(),
});
const rows = fc.sample(record, { seed: 8, numRuns: 300 });
const columns = Object.fromEntries(
  Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]),
);
const [ts, s, list, holes, few, a, b, x] = Object.keys(columns).map((name) => col(name));
const day = ts.cast("Date32");
const varying = (value) => f.when(b.isNotNull(), value).end();
const month = lit("1 month 2 days", "Interval(MonthDayNano)");
const written = (format) => f.toChar(ts, varying(format));

describe("a kernel's quick way", () => {
  for (const [name, [call, constant]] of Object.entries({
    "to_char of a timestamp": [(format) => f.toChar(ts, format), "%d/%m/%Y é %T"],
    "to_char in a zone": [
      (format) => f.toChar(ts.cast('Timestamp(ms, "+05:30")'), format),
      "%F %R",
    ],
    "to_char of a date's hour": [(format) => f.toChar(day, format), "%Y-%m %H"],
    to_date: [(format) => f.toDate(written("%-m/%-d/%Y"), format), "%m/%d/%Y"],
    to_timestamp: [
      (format) => f.toTimestampMillis(written("%Y%m%d %T"), format),
      "%Y%m%d %H:%M:%S",
    ],
    "a date plus months": [(step) => day.sub(step), month],
    round: [(places) => f.round(x, places), 2],
    trunc: [(places) => f.trunc(x, places), -1],
    string_to_array: [(delimiter) => f.stringToArray(s, delimiter), ","],
    array_to_string: [(delimiter) => f.arrayToString(holes, delimiter), "é"],
  })) {
    it(`agrees with the general way: ${name}`, async () => {
      expect(await evaluate(call(constant), columns)).to.deep.equal(
        await evaluate(call(varying(constant)), columns),
      );
    });
  }

  const steps = ({ a, b }, holds) =>
    a === null
      ? null
      : [0, -1, -2, -3, -4, -5, -6, -7, -8, -9]
          .map((k) => a + 2 * k)
          .filter((value) => holds(value, b));
  for (const [expr, oracle] of [
    [
      f.arraySort(list, { descending: true }),
      ({ list }) => list?.toSorted((p, q) => q - p) ?? null,
    ],
    [f.arrayReverse(list), ({ list }) => list?.toReversed() ?? null],
    [f.arraySort(few), ({ few }) => few.toSorted((p, q) => p - q)],
    [f.arrayMax(few), ({ few }) => (few.length > 0 ? Math.max(...few) : null)],
    [f.arrayMin(list), ({ list }) => (list?.length > 0 ? Math.min(...list) : null)],
    [f.arrayUnion(few, f.makeArray(b)), ({ few, b }) => [...new Set([...few, b])]],
    [
      f.arrayExcept(few, f.makeArray(b, 1)),
      ({ few, b }) => [...new Set(few)].filter((v) => v !== b && v !== 1),
    ],
    [f.arrayPosition(holes, 3), ({ holes }) => holes.indexOf(3) + 1 || null],
    [list.cast("Utf8"), ({ list }) => list && `[${list.join(", ")}]`],
    [f.round(b.cast("Float64").div(4)), ({ b }) => Math.sign(b) * Math.round(Math.abs(b / 4))],
    [
      b.cast("Decimal128(9, 0)").div(4).cast("Decimal128(9, 0)").cast("Int64"),
      ({ b }) => Math.sign(b) * Math.round(Math.abs(b / 4)) + 0,
    ],
    ...["ms", "ns"].map((unit) => [
      f
        .dateTrunc("hour", ts.cast(`Timestamp(${unit})`))
        .cast("Timestamp(s)")
        .cast("Int64"),
      ({ ts }) => ts && Math.floor(ts / 3600e3) * 3600,
    ]),
    [f.regexpLike(s, "(aa|é,)|,,"), ({ s }) => (s === null ? null : /aa|é,|,,/.test(s))],
    [f.range(a, b, -2), (row) => steps(row, (value, stop) => value > stop)],
    [f.generateSeries(a, b, -2), (row) => steps(row, (value, stop) => value >= stop)],
    [f.gcd(a, b).mul(f.lcm(a, b)), ({ a, b }) => (a === null ? null : Math.abs(a * b))],
    [
      f.when(b.gt(0), s).when(b.lt(0), f.upper(s)).end(),
      ({ s, b }) => (b > 0 ? s : b < 0 ? (s?.toUpperCase() ?? null) : null),
    ],
    [f.coalesce(f.upper(s), f.concat(b, "")), ({ s, b }) => s?.toUpperCase() ?? String(b)],
  ]) {
    it(`computes ${expr}`, async () => {
      expect(await evaluate(expr, columns)).to.deep.equal(rows.map(oracle));
    });
  }

  it("leaves a date that does not exist to the error", async () => {
    const error = await evaluate(f.toDate(s, "%d.%m.%Y"), { s: ["28.2.2023", "29.2.2023"] }).catch(
      (thrown) => thrown,
    );
    expect(error.message).to.include('to_date cannot read "29.2.2023"');
  });
});
