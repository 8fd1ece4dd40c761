// The expected strings are what datafusion 55.0.0 gives for a cast of the value to text.
import { expect } from "chai";
import fc from "fast-check";
import { civilFromDays, daysFromCivil } from "#values/calendar.js";
import { formatDecimal } from "#values/decimal.js";
import { formatFloat } from "#values/float.js";
import * as temporal from "#values/temporal.js";
import { zoneOffsetSeconds } from "#values/time-zone.js";

const seeded = { seed: 1, numRuns: 500 };

function prints(format, cases) {
  it(`${format.name} prints as DataFusion does`, () => {
    for (const [text, ...args] of cases) expect(format(...args), `${args}`).to.equal(text);
  });
}

describe("values as text", () => {
  prints(formatFloat, [
    ["90.0", 90, 64],
    ["-0.0", -0, 64],
    ["1000000000000000.0", 1e15, 64],
    ["1.5e16", 1.5e16, 64],
    ["0.00001", 1e-5, 64],
    ["9.999e-6", 9.999e-6, 64],
    ["NaN", NaN, 64],
    ["-inf", -Infinity, 64],
    ["0.1", Math.fround(0.1), 32],
    ["1000000000000.0", Math.fround(1e12), 32],
    ["1e13", Math.fround(1e13), 32],
    ["0.000001", Math.fround(1e-6), 32],
    ["123456790.0", Math.fround(123456789), 32],
    ["2097152.2", 2097152.25, 32],
    ["1.5474251e26", 2 ** 87, 32],
    ["65504", 65504, 16],
    ["0.000000059604645", 2 ** -24, 16],
  ]);
  prints(formatDecimal, [
    ["0.00", 0, 2],
    ["-0.05", -5n, 2],
    ["1200", 12, -2],
    ["9007199254740.993", 9007199254740993n, 3],
  ]);
  prints(temporal.formatDate, [
    ["2024-02-29", 19782],
    ["0000-01-01", -719528],
    ["-0001-12-31", -719529],
    ["+10000-01-01", 2932897],
  ]);
  prints(temporal.formatTime, [
    ["00:00:00", 0, "s"],
    ["00:00:00.001", 1_000_000n, "ns"],
    ["00:00:00.100", 100, "ms"],
    ["23:59:59.999999999", 86399999999999n, "ns"],
  ]);
  prints(temporal.formatTimestamp, [
    ["1969-12-31T23:59:59.999999", -1, "us", null],
    ["1970-01-01T00:00:01.500Z", 1500, "ms", "+00:00"],
    ["1970-01-01T05:30:00+05:30", 0, "s", "+0530"],
    ["1969-12-31T16:00:00-08:00", 0n, "ns", "-08"],
    ["1843-03-31T11:57:18-04:56", -4e9, "s", "America/New_York"],
  ]);
  prints(temporal.formatDuration, [
    ["0 days 0 hours 25 mins 0 secs", 1500, "s"],
    ["-1 days -1 hours -1 mins -1.001 secs", -90061001, "ms"],
    ["0 days 0 hours 0 mins -0.000000001 secs", -1n, "ns"],
  ]);
  prints(temporal.formatInterval, [
    ["0 secs", 0, 0, 0n],
    ["-14 mons 3 days", -14, 3, 0],
    ["100 hours", 0, 0, 360_000e9],
    ["1 mons -2 days -1 hours -1 mins -1.000000005 secs", 1, -2, -3661000000005n],
  ]);
  prints(temporal.formatDayTimeInterval, [["1 days 1 hours 1 mins 1.500 secs", 1, 3661500]]);
  prints(temporal.formatYearMonthInterval, [["-2 years 10 mons", -14]]);

  it("prints floats that read back unchanged", () => {
    const finite = { noNaN: true, noDefaultInfinity: true };
    const readsBack = fc.property(fc.double(finite), fc.float(finite), (double, single) => {
      expect(Number(formatFloat(double, 64))).to.equal(double);
      expect(Math.fround(Number(formatFloat(single, 32)))).to.equal(single);
    });
    fc.assert(readsBack, seeded);
  });
});

describe("the calendar", () => {
  function agreesWithDate(days) {
    const date = new Date(days * 86_400_000);
    const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
    expect(civilFromDays(days)).to.deep.equal({ year, month, day });
    expect(daysFromCivil(year, month, day)).to.equal(days);
  }

  it("agrees with Date on any day", () => {
    fc.assert(fc.property(fc.integer({ min: -1e8, max: 1e8 }), agreesWithDate), seeded);
  });

  it("agrees with Date around every leap day of a 400-year cycle", () => {
    for (let year = 1600; year <= 2000; year++) {
      for (const day of [28, 29, 30]) agreesWithDate(Date.UTC(year, 1, day) / 86_400_000);
    }
  });
});

describe("zoneOffsetSeconds", () => {
  it("changes at the very second that the clocks do", () => {
    const change = Date.UTC(2024, 2, 31, 1) / 1000;
    expect(zoneOffsetSeconds("Europe/London", change - 1)).to.equal(0);
    expect(zoneOffsetSeconds("Europe/London", change)).to.equal(3600);
  });

  it("names an unknown zone", () => {
    expect(() => zoneOffsetSeconds("Mars/Olympus", 0)).to.throw(/"Mars\/Olympus".*IANA name/);
  });
});
