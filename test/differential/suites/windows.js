// Window functions and aggregates over frames. Python cannot spell every frame, so SQL stands in.
import { AGGREGATES } from "../harness/aggregates.js";
import { columnFor, draw, everyType, SAMPLES } from "../harness/samples.js";

const LENGTH = 18;
const mixed = everyType(LENGTH, 2);
mixed.columns.g = draw([0, 1], LENGTH, 3);
mixed.columns.k = draw([1, 2, 3, 5, 6, 9], LENGTH, 4);
mixed.columns.x = draw([-3, 1, 2, 4, 8, 16], LENGTH, 5);
mixed.columns.y = draw([1, 2, 3, 8], LENGTH, 6);
mixed.columns.nan = draw([NaN, -Infinity, 1, 1.5, 3], LENGTH, 7);
mixed.columns.at = draw(
  [
    "01-30T23:00",
    "01-31T01:00",
    "02-29T00:00",
    "02-29T12:00",
    "03-01T00:00",
    "03-09T12:00",
    "03-10T11:30",
  ].map((text) => `2024-${text}:00Z`),
  LENGTH,
  8,
);
mixed.types.at = 'Timestamp(ms, "America/New_York")';

export const tables = { t: mixed };
export const cases = {};

/** `calls` gives the columns for Fusebook, and `sql` the same ones for DataFusion. */
function compare(title, calls, sql) {
  cases[title] = {
    query: (scope) =>
      scope.t.select("id", ...calls(scope).map((call, k) => call.alias(`c${k}`))).sort("id"),
    reference: `SELECT id, ${sql.map((call, k) => `${call} AS c${k}`).join(", ")} FROM t ORDER BY id`,
    tolerance: 1e-9,
  };
}

const DIRECTIONS = {
  "ASC NULLS LAST": { ascending: true, nullsFirst: false },
  "ASC NULLS FIRST": { ascending: true, nullsFirst: true },
  "DESC NULLS LAST": { ascending: false, nullsFirst: false },
  "DESC NULLS FIRST": { ascending: false, nullsFirst: true },
};

// Python's own functions, for their default names too.
const RANKINGS = ["rank", "denseRank", "percentRank", "cumeDist"];
for (const [direction, order] of Object.entries(DIRECTIONS)) {
  for (const partitioned of [true, false]) {
    cases[`rankings and shifts, ${direction}${partitioned ? ", partitioned" : ""}`] = ({
      t,
      f,
      col,
      NullTreatment,
    }) => {
      const tied = { partitionBy: partitioned ? [col("g")] : [], orderBy: [col("k").sort(order)] };
      const strict = { ...tied, orderBy: [...tied.orderBy, col("id")] };
      const ignoring = { ...strict, nullTreatment: NullTreatment.IGNORE_NULLS };
      const shifts = ["lag", "lead"].flatMap((name) => [
        f[name](col("x"), strict),
        f[name](col("x"), { ...strict, shiftOffset: -2, defaultValue: 99 }),
        f[name](col("x"), { ...strict, shiftOffset: 0 }),
        f[name](col("x"), { ...ignoring, shiftOffset: 2, defaultValue: 99 }),
      ]);
      const tiles = [1, 4, 100].map((groups) => f.ntile(groups, strict));
      const ranks = RANKINGS.map((name) => f[name](tied));
      return t
        .select(col("id"), f.rowNumber(strict), ...ranks, ...tiles, ...shifts)
        .sort(col("id"));
    };
  }
}

cases["rankings without an ordering"] = ({ t, f, col }) =>
  t.select(col("id"), ...["rowNumber", ...RANKINGS].map((name) => f[name]())).sort(col("id"));
cases["no rows"] = ({ t, f, col }) =>
  t.filter(col("g").lt(0)).select(f.rowNumber(), f.sum(col("x")).over({}));

for (const name of ["sum", "count", "firstValue", "lastValue", "nthValue", "stringAgg"]) {
  cases[`default frames and names of ${name}`] = ({ t, f, col, WindowFrame }) => {
    const call = AGGREGATES[name].call(f, col("x"));
    const [partitionBy, orderBy] = [[col("g")], [col("id")]];
    const frames = [
      new WindowFrame("rows", 2, 0),
      new WindowFrame("range", null, 1),
      new WindowFrame("groups", 0, 1),
    ];
    const windows = [
      {},
      { partitionBy },
      { orderBy },
      ...frames.map((windowFrame) => ({ partitionBy, orderBy, windowFrame })),
    ];
    // Python slides only some aggregates, and sorts once for all of a query's windows.
    const supported = ["sum", "count"].includes(name) ? windows : [{ orderBy }];
    return t.select(col("id"), ...supported.map((window) => call.over(window))).sort(col("id"));
  };
}
cases["the default frame with ties"] = ({ t, f, col }) =>
  t.select(col("k"), f.count(col("id")).over({ orderBy: [col("k")] })).sort(col("k"));

for (const type of Object.keys(SAMPLES)) {
  const name = columnFor(type);
  const moving = "OVER (ORDER BY id ROWS BETWEEN 2 PRECEDING AND 1 FOLLOWING)";
  compare(
    `${type} as a key and as a value`,
    ({ f, WindowFrame }) => {
      const frame = { orderBy: "id", windowFrame: new WindowFrame("rows", 2, 1) };
      return [
        f.rank({ orderBy: name }),
        f.count().over({ partitionBy: name }),
        f.lag(name, { orderBy: "id" }),
        f.lastValue(name).over(frame),
        // DataFusion passes over null fields when it compares structs, so they have no greatest.
        f[type.startsWith("Struct") ? "count" : "max"](name).over(frame),
      ];
    },
    [
      `rank() OVER (ORDER BY "${name}" ROWS UNBOUNDED PRECEDING)`,
      `count(*) OVER (PARTITION BY "${name}")`,
      `lag("${name}") OVER (ORDER BY id)`,
      `last_value("${name}") ${moving}`,
      `${type.startsWith("Struct") ? "count" : "max"}("${name}") ${moving}`,
    ],
  );
}

function boundSql(offset, side, opposite) {
  if (offset === null) return `UNBOUNDED ${side}`;
  if (typeof offset === "string") return `INTERVAL '${offset}' ${side}`;
  return offset === 0 ? "CURRENT ROW" : `${Math.abs(offset)} ${offset < 0 ? opposite : side}`;
}

function frameSql(units, before, after) {
  return `${units} BETWEEN ${boundSql(before, "PRECEDING", "FOLLOWING")} AND ${boundSql(after, "FOLLOWING", "PRECEDING")}`;
}

/** The sum of a different power of two for each row says exactly which rows a frame has. */
function compareFrames(key, units, reaches) {
  for (const [direction, order] of Object.entries(DIRECTIONS)) {
    const keys = `"${key}" ${direction}${units === "rows" ? ", id" : ""}`;
    compare(
      `${units} frames along ${key} ${direction}`,
      ({ f, col, lit, WindowFrame }) =>
        reaches.map((reach) =>
          f.sum(f.power(lit(2, "Float64"), col("id")).cast("Int64")).over({
            partitionBy: col("id").mod(5).eq(0),
            orderBy: [col(key).sort(order), ...(units === "rows" ? ["id"] : [])],
            windowFrame: new WindowFrame(units, ...reach),
          }),
        ),
      reaches.map(
        (reach) =>
          `sum(1 << id) OVER (PARTITION BY id % 5 = 0 ORDER BY ${keys} ${frameSql(units, ...reach)})`,
      ),
    );
  }
}

const around = (near, far) => [
  [near, 0],
  [0, near],
  [far, near],
  [null, near],
  [far, null],
];
const UNMEASURED = [
  [0, 0],
  [null, 0],
  [0, null],
  [null, null],
];
const APART = [
  [3, -1],
  [-1, 3],
  [null, -2],
  [-2, null],
  [100, 100],
];
for (const units of ["rows", "range", "groups"])
  compareFrames("k", units, [...around(1, 2), ...UNMEASURED, ...APART]);
for (const key of ["int64", "uint32", "decimal128_10_2", "decimal128_30_6"])
  compareFrames(key, "range", around(1, 6));
for (const key of ["float64", "float32", "nan"]) compareFrames(key, "range", around(0.5, 3.5));
for (const key of ["at", "timestamp_ns", "date32"])
  compareFrames(key, "range", around("1 day", "1 month"));
compareFrames("utf8", "range", UNMEASURED);

const POSITIONS = {
  "first_value(x)": (f) => f.firstValue("x"),
  "last_value(x)": (f) => f.lastValue("x"),
  "nth_value(x, 2)": (f) => f.nthValue("x", 2),
};
for (const reach of [
  [1, 1],
  [null, 0],
  [0, null],
  [3, -1],
]) {
  for (const treatment of ["RESPECT", "IGNORE"]) {
    compare(
      `positions in ${frameSql("rows", ...reach)}, ${treatment} NULLS`,
      ({ f, WindowFrame, NullTreatment }) =>
        Object.values(POSITIONS).map((call) =>
          call(f).over({
            partitionBy: "g",
            orderBy: "id",
            windowFrame: new WindowFrame("rows", ...reach),
            nullTreatment: NullTreatment[`${treatment}_NULLS`],
          }),
        ),
      Object.keys(POSITIONS).map(
        (call) =>
          `${call} ${treatment} NULLS OVER (PARTITION BY g ORDER BY id ${frameSql("rows", ...reach)})`,
      ),
    );
  }
}

// DataFusion cannot slide most aggregates, so on its side each row is joined to those of its frame.
for (const [name, { call, takes, ordered, estimate }] of Object.entries(AGGREGATES)) {
  // Digests of weighted values that are merged in another order give other estimates.
  if (name.endsWith("WithWeight")) continue;
  const column = takes.test("Int64") ? "x" : "boolean";
  const value = (col) => (estimate ? col(column).cast("Float64") : col(column));
  for (const [before, after] of [
    [3, 1],
    [null, 0],
  ]) {
    cases[`${name} over ${frameSql("rows", before, after)}`] = {
      query: ({ t, f, col, WindowFrame }) => {
        const plain = call(f, value(col), col("y"));
        const window = { orderBy: "id", windowFrame: new WindowFrame("rows", before, after) };
        const filtered = plain.filter(col("k").gt(2)).build();
        return t.select(
          col("id").alias("row"),
          plain.over(window).alias("a"),
          filtered.over(window).alias("b"),
        );
      },
      reference: ({ ctx, f, col }) => {
        const plain = call(f, value(col), col("y"));
        const pairs = ctx.sql(`SELECT o.id AS row, t.* FROM t o JOIN t
          ON t.id BETWEEN o.id - ${before ?? LENGTH} AND o.id + ${after} ORDER BY row, t.id LIMIT 1000`);
        const inOrder = (builder) => (ordered ? builder.orderBy(col("id")) : builder).build();
        const calls = [
          inOrder(plain.filter(col("id").ge(0))).alias("a"),
          inOrder(plain.filter(col("k").gt(2))).alias("b"),
        ];
        return pairs.aggregate([col("row")], calls).sort(col("row"));
      },
      tolerance: 1e-9,
    };
  }
}

compare(
  "distinct values in a sliding frame",
  ({ f, WindowFrame }) =>
    ["count", "sum"].map((name) =>
      f[name]("x", { distinct: true }).over({
        orderBy: "id",
        windowFrame: new WindowFrame("rows", 4, 0),
      }),
    ),
  ["count", "sum"].map((name) => `${name}(DISTINCT x) OVER (ORDER BY id ROWS 4 PRECEDING)`),
);
