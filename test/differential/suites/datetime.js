import * as samples from "../harness/samples.js";

const columnFor = (type) => samples.columnFor(type.replace("µ", "u"));

const INSTANTS = [
  "1969-12-31T23:59:59.999999999",
  "1900-03-01T05:06:07.5",
  "2021-01-03T00:00:00",
  "2024-02-29T12:30:45.123456789",
  null,
  // Just after New York's clocks went forward, and the two times that they showed 01:30.
  "2024-03-10T07:30:00",
  "2024-11-03T05:30:00",
  "2024-11-03T06:30:00",
  // São Paulo had no midnight on this day.
  "2017-10-15T15:00:00",
  "2024-12-30T23:15:00.000001",
];

const NAIVE = ["s", "ms", "µs", "ns"].map((unit) => `Timestamp(${unit})`);
const ZONED = [
  'Timestamp(ns, "America/New_York")',
  'Timestamp(s, "America/Sao_Paulo")',
  'Timestamp(ms, "+05:45")',
];
const TIMESTAMPS = [...NAIVE, ...ZONED];
const DATES = ["Date32", "Date64"];
const TIMES = ["Time32(s)", "Time32(ms)", "Time64(µs)", "Time64(ns)"];

const typed = (types, convert) =>
  types.map((type) => [type, INSTANTS.map((text) => text && convert(text))]);

const COLUMNS = [
  ...typed(NAIVE, (text) => text),
  ...typed(ZONED, (text) => `${text}Z`),
  ...typed(DATES, (text) => text.slice(0, 10)),
  ...typed(TIMES, (text) => text.slice(11)),
];

export const tables = {
  t: {
    columns: {
      ...Object.fromEntries(COLUMNS.map(([type, values]) => [columnFor(type), values])),
      text: INSTANTS,
    },
    types: Object.fromEntries(COLUMNS.map(([type]) => [columnFor(type), type])),
    batchRows: 6,
  },
  spans: {
    columns: {
      interval: [
        { months: 14, days: 15, nanoseconds: 108_302e9 },
        { months: -14, days: -15, nanoseconds: -1.5e9 },
        {},
        null,
      ],
      duration: [900_061_000, -1000, 0, null],
      n: [1, 12, 2, null],
      number: [1_700_000_000.25, -1.75, 0, null],
    },
    types: { interval: "Interval(MonthDayNano)", duration: "Duration(ms)" },
  },
};

const eachType =
  (types, build) =>
  ({ t, f, col, lit }) =>
    t.select(...types.map((type) => build(f, col(columnFor(type)), lit)));

const eachOf = (items, title, query) =>
  Object.fromEntries(items.map((item) => [`${title} ${item}`, query(item)]));

const CLOCK = ["hour", "minute", "second", "millisecond", "microsecond"];
const CALENDAR = ["year", "quarter", "month", "week", "day"];

const DATE_FORMAT =
  "%Y %C %y %q %m %b %B %d %e %a %A %w %u %U %W %G %g %V %j|%D %x %F %v|%-d %_m %0e";
const TIME_FORMAT = "%H %k %I %l %P %p %M %S %f%.f%.3f%.9f %6f|%R %T %X %r|%-H%t%%";

/** Text, and the formats to try. */
const READINGS = [
  ["29/02/2024 1:05:09.25 pm", "%d/%m/%Y %I:%M:%S%.f %p"],
  ["20240229130509", "%F", "%Y%m%d%H%M%S"],
  ["Thursday,  29 feb 24", "%A, %e %B %y"],
  ["69-1-2", "%y-%m-%d"],
  ["19 70 060", "%C %y %j"],
  ["2020-W53-7", "%G-W%V-%u"],
  ["2024 09 Sun", "%Y %U %a"],
  ["2024 09 0", "%Y %W %w"],
  ["1969-12-31 23:59:59.5 -0330", "%F %T%.f %z"],
  ["2024-02-29T23:05:09-05:00", "%+"],
  ["2024-02-29T23:05:09Z", "%+"],
  ["2024-07-01 00:30 Europe/Paris", "%F %R %Z"],
  ["2024-02-29 12:00:00 123", "%F %T %f"],
  ["2024-02-29 12:00:00123", "%F %T%3f"],
  ["2024-02-29 10", "%F %H"],
  ["2016-12-31 23:59:60", "%F %T"],
  ["1700000000", "%s"],
  ["2024-02-29T13:05:09.123456789+01:00"],
  ["1969-12-31"],
  ["2023-02-29", "%F"],
  ["2024-02-29 24:00", "%F %R"],
  ["Friday 2024-02-29", "%A %F"],
  ["2024-02", "%Y-%m"],
  ["2024-02-29 ", "%F"],
  ["2024-02-29", "%F%Q"],
  ["yesterday"],
];

const CONVERSIONS = ["Seconds", "Millis", "Micros", "Nanos", ""].map(
  (unit) => `toTimestamp${unit}`,
);

export const cases = {
  ...eachOf([...CALENDAR, "doy", "dow", "isodow", "isoyear"], "datePart", (part) =>
    eachType([...TIMESTAMPS, ...DATES, "text"], (f, value) => f.datePart(part, value)),
  ),
  ...eachOf([...CLOCK, "nanosecond", "epoch"], "datePart", (part) =>
    eachType([...TIMESTAMPS, ...DATES, ...TIMES], (f, value) => f.datePart(part, value)),
  ),
  "datePart of an interval": ({ spans, f, col }) =>
    spans.select(
      ...["year", "month", "week", "day", ...CLOCK, "epoch"].map((part) =>
        f.datePart(part, col("interval")),
      ),
    ),
  "datePart of a duration": ({ spans, f, col }) =>
    spans.select(
      ...["week", "day", "hour", "minute", "second", "millisecond", "epoch"].map((part) =>
        f.datePart(part, col("duration")),
      ),
    ),
  "other names and spellings": ({ t, f, col }) =>
    t.select(
      f.extract("YEARS", col("date32")),
      f.datepart("qtr", col("date32")),
      f.datetrunc("MONTH", col("date32")),
      f.dateFormat(col("date32"), "%F"),
    ),
  "an unknown part": eachType(DATES, (f, value) => f.datePart("century", value)),
  "the year of a time": eachType(TIMES, (f, value) => f.datePart("year", value)),
  "the quarter of an interval": ({ spans, f, col }) =>
    spans.select(f.datePart("quarter", col("interval"))),

  ...eachOf(CALENDAR, "dateTrunc", (unit) =>
    eachType([...TIMESTAMPS, ...DATES, "text"], (f, value) => f.dateTrunc(unit, value)),
  ),
  ...eachOf(CLOCK, "dateTrunc", (unit) =>
    eachType([...TIMESTAMPS, ...TIMES], (f, value) => f.dateTrunc(unit, value)),
  ),
  "an unknown unit": eachType(DATES, (f, value) => f.dateTrunc("days", value)),
  "the day of a time": eachType(TIMES, (f, value) => f.dateTrunc("day", value)),

  ...eachOf(
    ["15 minutes", "7 days", "250 milliseconds", "1 month", "5 months"],
    "dateBin",
    (stride) =>
      eachType([...TIMESTAMPS, "Date32"], (f, value) =>
        f.dateBin(stride, value, "2001-01-31T00:10:00.25"),
      ),
  ),
  "dateBin by an interval keeps the unit": ({ ctx }) =>
    ctx.sql(`SELECT
      date_bin(INTERVAL '700 milliseconds', timestamp_s) AS a,
      date_bin(INTERVAL '1 hour', timestamp_ms, TIMESTAMP '2001-01-31 00:10:00.25') AS b,
      date_bin(INTERVAL '1 hour', ${columnFor(ZONED[2])}) AS c FROM t`),
  "dateBin from the epoch": {
    query: ({ t, f, col }) =>
      t.select(f.dateBin("2 hours", col("timestamp_ns")), f.dateBin("7 minutes", col("time32_s"))),
    reference: "SELECT date_bin('2 hours', timestamp_ns), date_bin('7 minutes', time32_s) FROM t",
  },
  ...eachOf(["0 days", "1 month 1 day"], "dateBin refuses", (stride) =>
    eachType(NAIVE, (f, value) => f.dateBin(stride, value, "1970-01-01")),
  ),

  "toChar of dates": eachType([NAIVE[0], ZONED[0], ...DATES], (f, value) =>
    f.toChar(value, DATE_FORMAT),
  ),
  "toChar of times": eachType([NAIVE[3], ZONED[2], "Date32", "Time32(ms)"], (f, value) =>
    f.toChar(value, TIME_FORMAT),
  ),
  "toChar of zones": eachType(ZONED, (f, value) =>
    f.toChar(value, "%z %:z %::z %:::z %Z %+ %s %c"),
  ),
  "toChar of far years": ({ spans, f, col }) =>
    spans.select(f.toChar(f.makeDate(col("n").mul(1500).sub(3001), 1, 1), "%F %y %G")),
  "toChar of a duration": ({ spans, f, col }) =>
    spans.select(f.toChar(col("duration"), "pretty"), f.toChar(col("duration"), "ISO8601")),
  "toChar with a column of formats": ({ t, f, col, lit }) =>
    t.select(f.toChar(col("date32"), f.concat(lit("%Y "), col("text")))),
  "toChar of no zone": eachType([NAIVE[0]], (f, value) => f.toChar(value, "%z")),
  "toChar of a date's zone": eachType(["Date32"], (f, value) => f.toChar(value, "%z")),
  "toChar of a time's year": eachType(TIMES, (f, value) => f.toChar(value, "%Y")),

  ...Object.fromEntries(
    READINGS.map(([text, ...formats]) => [
      `reading ${text} by [${formats}]`,
      ({ spans, f, lit }) =>
        spans
          .limit(1)
          .select(
            ...["toTimestamp", "toTimestampMillis", "toUnixtime", "toDate"].map((name) =>
              f[name](lit(text), ...formats).alias(name),
            ),
          ),
    ]),
  ),
  ...eachOf([...CONVERSIONS, "toUnixtime", "toDate"], "timestamps and text to", (name) =>
    eachType([NAIVE[1], NAIVE[3], ZONED[0], "text"], (f, value) => f[name](value)),
  ),
  ...eachOf(
    [...CONVERSIONS, "toUnixtime", "toDate"],
    "numbers to",
    (name) =>
      ({ spans, f, col }) =>
        spans.select(f[name](col("n")), f[name](col("number"))),
  ),
  "decimal seconds": ({ spans, f, col }) =>
    spans.select(f.toTimestamp(col("number").cast("Decimal128(20, 4)"))),
  "seconds past 2262": ({ spans, f, lit }) => spans.select(f.toTimestamp(lit(1e11))),
  "toUnixtime of dates": eachType(DATES, (f, value) => f.toUnixtime(value)),
  toTime: ({ t, f, col, lit }) =>
    t.select(
      f.toTime(f.substr(col("text"), 12)),
      f.toTime(lit("9:05")),
      f.toTime(lit("12.05 AM"), "%T", "%I.%M %p"),
      f.toTime(col(columnFor(ZONED[0]))),
    ),
  "toTime of an hour alone": ({ t, f, lit }) => t.select(f.toTime(lit("1 PM"), "%I %p")),
  toLocalTime: eachType(TIMESTAMPS, (f, value) => f.toLocalTime(value)),
  fromUnixtime: ({ spans, f, col }) => spans.select(f.fromUnixtime(col("duration").cast("Int64"))),
  "fromUnixtime in a zone": {
    query: ({ spans, f, col }) => spans.select(f.fromUnixtime(col("n"), "Asia/Tokyo")),
    reference: "SELECT from_unixtime(n, 'Asia/Tokyo') FROM spans",
  },
  "makeDate and makeTime": ({ spans, f, col }) =>
    spans.select(f.makeDate(2024, col("n"), 29), f.makeTime(col("n"), 59, col("n"))),
  "a leap day in 1900": ({ spans, f, col }) => spans.select(f.makeDate(1900, col("n"), 29)),
  "second 60": ({ spans, f }) => spans.select(f.makeTime(23, 59, 60)),
  "the types of the clock": ({ spans, f }) =>
    spans.limit(0).select(f.now(), f.currentDate(), f.currentTime(), f.uuid()),
  "SQL's own syntax": ({ ctx }) =>
    ctx.sql(`SELECT EXTRACT(ISODOW FROM date32) AS a, SUBSTRING(text FROM 6 FOR 2) AS b,
      TRIM(LEADING '219' FROM text) AS c, POSITION('T' IN text) AS d,
      OVERLAY(text PLACING ' ' FROM 11) AS e FROM t`),
  "the clock's other names": ({ spans, f }) =>
    spans.limit(0).select(f.currentTimestamp(), f.today()),
};
