/** A seeded generator of numbers from 0 up to 1 (a Lehmer sequence). */
export function seeded(seed) {
  let state = (seed * 7919 + 1) % 2147483647;
  return () => ((state = (state * 48271) % 2147483647) - 1) / 2147483646;
}

const INSTANTS = [
  "1969-12-31T23:59:59",
  "2000-01-01T00:00:00",
  "2024-02-29T12:30:45",
  "2024-11-03T06:30:00",
];

/** Ordinary values of each type, as `fromColumns` takes them with that type declared. */
export const SAMPLES = {
  Null: [null],
  Boolean: [true, false],
  Int8: [-100, -3, 0, 1, 7, 120],
  Int16: [-30000, -3, 0, 1, 7, 300],
  Int32: [-2000000000, -3, 0, 1, 7, 70000],
  Int64: [-9007199254740993n, -3, 0, 1, 7, 5000000000, 9007199254740993n],
  UInt8: [0, 1, 7, 250],
  UInt16: [0, 1, 7, 65000],
  UInt32: [0, 1, 7, 4000000000],
  UInt64: [0, 1, 7, 5000000000, 9007199254740993n],
  Float16: [-2.5, 0, 0.25, 1, 100],
  Float32: [-2.5, 0, 0.1, 1, 1000.75],
  Float64: [-2.5, 0, 0.1, 1, 7, 123456.789],
  "Decimal128(10, 2)": ["-2.50", "0.00", "0.10", "1.00", "12345.67"],
  "Decimal128(30, 6)": ["-2.5", "0", "0.000001", "1", "123456789012345678.901234"],
  Utf8: ["", "a", "B", "ab", "null", "é", "😀", "\uff5e"],
  Binary: [[], [0], [0, 255], [97]].map((bytes) => Uint8Array.from(bytes)),
  Date32: ["1969-12-31", "2000-01-01", "2024-02-29"],
  Date64: ["1969-12-31", "2000-01-01", "2024-02-29"],
  "Time32(s)": ["00:00:00", "12:30:45", "23:59:59"],
  "Time64(ns)": ["00:00:00", "12:30:45.000000001", "23:59:59.5"],
  "Timestamp(s)": INSTANTS,
  "Timestamp(ns)": [...INSTANTS, "2024-02-29T12:30:45.123456789"],
  'Timestamp(ms, "America/New_York")': INSTANTS.map((text) => `${text}Z`),
  "Duration(ms)": [-1500, 0, 1, 86400000],
  "Interval(MonthDayNano)": [{ months: 1 }, { days: 40 }, { days: -1, nanoseconds: 5 }, {}],
  "List(Int64)": [[], [null], [1], [1, 2], [1, null], [2]],
  'Struct("n": Int64, "s": Utf8)': [
    { n: 1, s: "a" },
    { n: 1, s: "b" },
    { n: null, s: "a" },
    { n: 2, s: null },
  ],
};

/** `length` values drawn from `choices`, about one in five of them null. */
export function draw(choices, length, seed) {
  const random = seeded(seed);
  return Array.from({ length }, () =>
    random() < 0.2 ? null : choices[Math.floor(random() * choices.length)],
  );
}

/** A column name for a type: `decimal128_10_2`. */
export function columnFor(type) {
  return type.replace(/\W+/g, "_").replace(/_$/, "").toLowerCase();
}

/** A table with `id`, a group `g` from 0 to 3, and a column of every type, in several batches. */
export function everyType(length, seed = 1) {
  const id = Array.from({ length }, (_, row) => row);
  const table = {
    columns: { id, g: draw([0, 1, 2, 3], length, seed) },
    types: { id: "Int64", g: "Int64" },
    batchRows: 7,
  };
  Object.entries(SAMPLES).forEach(([type, choices], k) => {
    table.columns[columnFor(type)] = draw(choices, length, seed * 100 + k);
    table.types[columnFor(type)] = type;
  });
  return table;
}
