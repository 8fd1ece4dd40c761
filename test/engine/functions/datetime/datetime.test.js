import { expect } from "chai";
import fc from "fast-check";
import { col, functions as f, lit, PlanError, SessionContext } from "fusebook";
import { fromValues, toValues } from "#engine/columns/values.js";
import { fromMoments, toMoments } from "#engine/functions/datetime/moments.js";
import { timestampType } from "#engine/types/data-type.js";
import { toExact } from "#engine/types/value.js";
import { evaluate } from "../operators/evaluate.js";

async function texts(exprs, options) {
  const df = new SessionContext(options).fromColumns({ n: [1] });
  const [row] = await df
    .select(...exprs.map((each, k) => each.cast("Utf8").alias(`c${k}`)))
    .toArray();
  return Object.values(row);
}

const failure = (expr) => evaluate(expr).then(expect.fail, (error) => error.message);

describe("date and time functions", () => {
  it("split any Int64 of nanoseconds or microseconds exactly, and join it again", () => {
    const edges = [-(2n ** 63n), 2n ** 63n - 1n, -1n, 9_000_000_000n * 10n ** 9n - 1n];
    const values = [
      ...edges,
      ...fc.sample(fc.bigInt(edges[0], edges[1]), { seed: 3, numRuns: 2000 }),
    ];
    for (const [unit, tick] of Object.entries({ ns: 1n, us: 1000n })) {
      const type = timestampType(unit);
      const moments = toMoments(fromValues(type, values));
      const joined = values.map(
        (_, i) => (BigInt(moments.seconds[i]) * 10n ** 9n + BigInt(moments.nanos[i])) / tick,
      );
      expect(joined).to.deep.equal(values);
      expect(moments.nanos.every((nanos) => nanos >= 0 && nanos < 1e9)).to.equal(true);
      expect(toValues(fromMoments(type, moments))).to.deep.equal(values.map(toExact));
    }
  });

  it("read back every day that they write, by each way of naming one", async () => {
    const columns = { day: Array.from({ length: 400 }, (_, k) => k * 93 - 20_000) };
    const date = f.toDate(col("day"));
    for (const format of ["%d %B %Y", "%Y %j", "%G %V %u", "%Y %U %w", "%C%y %W %A"]) {
      const again = f.toDate(f.toChar(date, format), format).cast("Int32");
      expect(await evaluate(again, columns), format).to.deep.equal(columns.day);
    }
  });

  it("agree with Date over many days, some of which share a slot of the cache", async () => {
    const day = Array.from({ length: 600 }, (_, k) => (k % 7) * 2 ** 14 - 30_000 + k * (k % 2));
    const dates = day.map((each) => new Date(each * 86_400_000));
    const date = f.toDate(col("day"));
    expect(await evaluate(f.datePart("year", date), { day })).to.deep.equal(
      dates.map((each) => each.getUTCFullYear()),
    );
    expect(await evaluate(f.toUnixtime(f.dateTrunc("month", date)), { day })).to.deep.equal(
      dates.map((each) => each.setUTCDate(1) / 1000),
    );
  });

  it("read text in the session's time zone, unless it names another", async () => {
    const exprs = [
      f.toTimestamp("2024-07-01 12:00:00"),
      f.toTimestampSeconds("1/1/2024 12:00", "%d/%m/%Y %R"),
      f.toTimestampMillis("2024-07-01T12:00:00Z"),
      f.toUnixtime("1970-01-01"),
    ];
    expect(await texts(exprs, { timeZone: "Europe/Paris" })).to.deep.equal([
      "2024-07-01T12:00:00+02:00",
      "2024-01-01T12:00:00+01:00",
      "2024-07-01T14:00:00+02:00",
      "-3600",
    ]);
  });

  it("read one clock for a whole query, in the session's time zone", async () => {
    for (const timeZone of ["+14:00", "-11:00", null]) {
      const before = Date.now();
      const [now, date, time] = await texts([f.now(), f.today(), f.currentTime()], { timeZone });
      expect(now).to.equal(`${date}T${time}${timeZone ?? ""}`);
      expect(Date.parse(timeZone ? now : `${now}Z`)).to.be.within(before, Date.now());
    }
  });

  it("give the same day in every unit, whatever the machine's zone", async () => {
    const original = process.env.TZ;
    try {
      for (process.env.TZ of ["Pacific/Kiritimati", "America/Adak"]) {
        const exprs = ["s", "ms", "µs", "ns"].map((unit) =>
          f.toChar(f.dateTrunc("day", lit("2024-02-29T23:30:00", `Timestamp(${unit})`)), "%c"),
        );
        expect(await texts(exprs)).to.deep.equal(Array(4).fill("Thu Feb 29 00:00:00 2024"));
      }
    } finally {
      if (original === undefined) delete process.env.TZ;
      else process.env.TZ = original;
    }
  });

  // DataFusion loses these fractions, or counts the seconds twice.
  it("keep the fraction of a second in the parts of intervals and durations", async () => {
    const interval = lit("-65.5 seconds").cast("Interval(MonthDayNano)");
    const duration = lit(61_500, "Duration(ms)");
    const parts = ["millisecond", "nanosecond", "epoch"].flatMap((part) =>
      [interval, duration].map((span) => f.datePart(part, span)),
    );
    expect(await texts(parts)).to.deep.equal([
      "-5500",
      "61500",
      "-5500000000",
      "61500000000",
      "-65.5",
      "61.5",
    ]);
  });

  it("reach years outside the range of nanoseconds in a coarser unit", async () => {
    const far = f.toTimestampSeconds("3000-05-06 07:08:09");
    expect(await texts([f.dateTrunc("quarter", far)])).to.deep.equal(["3000-04-01T00:00:00"]);
  });

  it("refuse a time that a zone skips, where DataFusion drops the zone", async () => {
    const skipped = f.toTimestamp("2024-03-10 02:30 America/New_York", "%F %R %Z");
    expect(await failure(skipped)).to.include('cannot read "2024-03-10 02:30 America/New_York"');
  });

  it("refuse a result outside its type", async () => {
    const early = f.dateTrunc("year", lit("1677-10-01T00:00:00", "Timestamp(ns)"));
    expect(await failure(early)).to.include("1677 to 2262");
    expect(await failure(f.toTimestamp("3000-01-01"))).to.include("range of Timestamp(ns)");
    expect(await failure(f.toTimestamp(1e300))).to.include("1677 to 2262");
  });

  it("check a part, a stride and a zone while the query is built", () => {
    const df = new SessionContext().fromColumns({ s: ["2024-02-29"], n: [1] });
    const refuses = (expr, message) => expect(() => df.select(expr)).to.throw(PlanError, message);
    refuses(f.datePart("mnth", col("s")), 'Did you mean "month"?');
    refuses(f.datePart("constructor", col("s")), "has no part");
    refuses(f.dateTrunc(col("s"), col("s")), "must be a constant string");
    refuses(f.dateBin(col("s"), col("s")), "must be constants");
    refuses(f.fromUnixtime(col("n"), "Mars/Olympus"), "Unknown time zone");
  });
});
