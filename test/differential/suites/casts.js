import { canCast } from "#engine/cast/index.js";
import { parseType } from "#engine/types/type-name.js";
import { SAMPLES } from "../harness/samples.js";
import { left, pairCases, pairTable } from "../harness/type-pairs.js";

const VALUES = {
  ...SAMPLES,
  Int8: [-128, -3, 0, 1, 127],
  Int64: [-(2n ** 63n), -3, 0, 86399, 5000000000, 9007199254740993n],
  UInt64: [0, 1, 255, 2n ** 64n - 1n],
  Float32: [-2.5, NaN, 0.1, 3e38, 1000.75, -0],
  Float64: [-2.5, -0.9, 1.005, 1e18, -Infinity, 123456.789],
  "Decimal128(10, 2)": ["-2.55", "0", "0.5", "127.99", "99999999.99"],
  "Decimal256(50, 3)": ["-7.125", "0.005", `1${"0".repeat(40)}`],
  Utf8: ["1", "-2.55", "2024-02-29", "12:30:45.25", "2024-02-29 12:30:45.123456+02:00", "1 day"],
  "Time32(ms)": ["00:00:00.001", "23:59:59.999"],
  "Time64(us)": ["12:30:45.000001"],
  "Timestamp(us)": ["1969-12-31T23:59:58.500001", "2024-03-10T02:30:00", "2024-11-03T01:30:00"],
  'Timestamp(ns, "+05:30")': ["2024-02-29T20:00:00.000000001Z", "1700-01-01T00:00:00Z"],
  "Duration(ns)": [-1500000001, 2n ** 62n],
  "Interval(MonthDayNano)": [
    { months: 1 },
    { nanoseconds: 1500000001 },
    { days: -1, nanoseconds: 5 },
  ],
  "List(Utf8)": [["1", "x"], [], [null]],
  'Struct("s": Int8, "z": Utf8)': [{ s: 1, z: "a" }],
};

const TEXTS = {
  Boolean: ["t", " TRUE ", "Yes", "on", "1", "of", "fal", "N", "0", "o", "2", "", "truth"],
  Int8: ["0", "-0", "+12", " 7 ", "007", "127", "128", "-128", "1.0", "1e1", "0x1", "", "-", "1 2"],
  UInt64: ["18446744073709551615", "18446744073709551616", "9007199254740993", "-1"],
  Float64: [
    ...["1", "-0", "1.", ".5", "+1.5e-3", "1E3", " 2 ", "1e400", "4.9e-324", "nan", "-inf"],
    ...["Infinity", "", ".", "e1", "1e", "0x10", "1_000", "1,5"],
  ],
  Float32: ["0.1", "16777217", "1e39"],
  "Decimal128(5, 2)": [
    ...["1", "-1.005", "1.004", ".5", "5.", "+0.1", " 1.5 ", "999.994", "999.995", "-0.001"],
    ...["0001.10", "1e2", "", ".", "-", "1.2.3", "NaN"],
  ],
  Date32: [
    ...["2024-02-29", "2023-02-29", "2024-2-9", "20240229", "2024-13-01", "0000-01-01", ""],
    ...["+12024-01-01", "-0001-12-31", "2024-02-29T23:00:00-05:00", "2024/02/29", " 2024-02-29"],
  ],
  Date64: ["2024-02-29", "2024-02-29 12:30:45.678", "2024-02-30"],
  "Time64(ns)": [
    ...["0:00", "1:02 pm", "12:00 AM", "12:00:01 PM", "13:00 PM", "23:59:59.9999999999", "24:00"],
    ...["09:60", "123", "1:2:3", "12:30:45.", ""],
  ],
  "Timestamp(ns)": [
    ...["2024-02-29", "2024-02-29 12:30:45", "2024-02-29t12:30:45z", "2024-02-29T123045"],
    ...["2024-02-29T12:30:45.1234567891+0530", "2024-02-29 12:30:45 -08", "2024-02-29 12:30"],
    ...["2024-07-01 12:00:00 Europe/Paris", "2024-07-01 12:00:00 Nowhere", "2016-12-31 23:59:60"],
    ...["2024-02-29 24:00:00", "2024-2-29 12:30:45", "2024-02-29T", ""],
  ],
  'Timestamp(s, "America/New_York")': [
    ...["2024-01-01", "2024-07-01 12:00:00", "2024-07-01 12:00:00Z", "9999-12-31 00:00:00Z"],
    ...["2024-03-10 02:30:00", "2024-03-10 03:00:00", "2024-11-03 01:30:00", "2024-11-03 02:00:00"],
  ],
  "Interval(MonthDayNano)": [
    ...["1 century 2 decades 3 years 4 months 5 weeks 6 days", "1c 1dec 1yr 1mon 1w 1d 1h 1m 1s"],
    ...["7 hours 8 minutes 9 seconds 1 millisecond 2 microseconds 3 nanoseconds", "1ms 1us"],
    ...["2 yrs 2 mons 2 hrs 2 mins 2 secs 2 msecs 2 usecs", "1 msecond 1 usecond", "1 YEAR", "5"],
    ...["1.55 years", "-1.5 months", "1.5 weeks", "-.25 days", "0.000000001 seconds", "1 day 2"],
    ...["1 day 1 day", "1 day ago", "+1 day", "day", "1 fortnight", "3000000000 days", "1. day"],
  ],
};

const textTable = (k) => `texts_${k}`;

export const tables = {
  t: pairTable(VALUES),
  ...Object.fromEntries(Object.values(TEXTS).map((s, k) => [textTable(k), { columns: { s } }])),
};

const kind = (type) => parseType(type).kind;

export const cases = {
  ...pairCases("cast", Object.keys(VALUES), {
    allowed: (from, to) => canCast(parseType(from), parseType(to)),
    build: ({ col }, from, to) => col(left(from)).tryCast(to),
    // Arrow makes a list of one item from most types but not all; Fusebook does from every type.
    skip: (from, to) =>
      kind(to) === "null" ||
      (kind(to) === "list" && ["time", "interval", "binary", "struct"].includes(kind(from))),
  }),
  ...Object.fromEntries(
    Object.keys(TEXTS).map((type, k) => [
      `text as ${type}`,
      (scope) => scope[textTable(k)].select("s", scope.col("s").tryCast(type).alias("value")),
    ]),
  ),
  "a value that does not fit": ({ t, col }) => t.select(col("a_int64").cast("Int32")),
  "text that does not parse": ({ t, col }) => t.select(col("a_utf8").cast("Date32")),
  "an item that does not parse": ({ t, col }) => t.select(col("a_list_utf8").cast("List(Int8)")),
  "a negative scale": ({ t, col }) =>
    t.select(col("a_int32").cast("Decimal128(10, -2)").cast("Utf8").alias("hundreds")),
};
