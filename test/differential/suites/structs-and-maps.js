const map = (entries) => new Map(Object.entries(entries));

export const tables = {
  t: {
    columns: {
      n: [1, null, 3, 4],
      key: ["a", "b", "z", "b"],
      maybe: ["b", "a", "a", null],
      s: [
        { x: 1, inner: { tag: "p" }, list: [1] },
        null,
        { x: null, inner: null, list: null },
        { x: 4, inner: { tag: null }, list: [] },
      ],
      m: [map({ a: 1, b: 2 }), null, map({}), map({ b: null, c: 3 })],
      byNumber: [new Map([[1, "one"]]), new Map(), null, new Map([[4, "four"]])],
    },
    batchRows: 3,
  },
};

const sql =
  (text) =>
  ({ ctx }) =>
    ctx.sql(text);
const select = (build) => (scope) => scope.t.select(...build(scope));

export const cases = {
  structs: select(({ f, col, lit }) => [
    f.struct(col("n"), col("key"), lit(null)),
    f.struct(col("s")),
    f.namedStruct([
      ["Unit Price", col("n")],
      ["m", col("m")],
    ]),
  ]),
  "structs whose fields differ in order": sql(
    "SELECT [{x: n, y: key}, {y: 'k', x: 0.5}] AS a FROM t",
  ),
  "maps in SQL": sql(
    "SELECT make_map('a', n, 'b', 2), MAP {'k': key} AS made, m['b'] AS found FROM t",
  ),
  "a struct with no fields": select(({ f }) => [f.struct()]),
  fields: select(({ f, col }) => [
    col("s").get("x"),
    col("s").get("inner"),
    f.getField(col("s"), "inner", "tag"),
    col("s").get("list").get(0),
    f.struct(col("n"), col("key")).get("c1"),
  ]),
  "a field of a field": select(({ col }) => [col("s").get("inner").get("tag")]),
  "a missing field": select(({ col }) => [col("s").get("y")]),
  "a field of a number": select(({ col }) => [col("n").get("x")]),
  maps: select(({ f, col, lit }) => [
    f.makeMap([lit("n"), lit("twice")], [col("n"), col("n").mul(2)]),
    f.makeMap(col("key"), col("n"), lit("other"), lit(0.5)),
  ]),
  "a map with a null key": select(({ f, col }) => [f.makeMap(col("maybe"), col("n"))]),
  "a map with a key twice": select(({ f, col, lit }) => [
    f.makeMap(col("key"), lit(1), lit("b"), lit(2)),
  ]),
  "the parts of a map": select(({ f, col }) => [
    f.mapKeys(col("m")),
    f.mapValues(col("m")),
    f.mapEntries(col("m")),
    f.cardinality(col("m")),
  ]),
  "a value by its key": select(({ f, col, lit }) => [
    col("m").get("b"),
    f.getField(col('"byNumber"'), lit(4)),
  ]),
  map_extract: select(({ f, col, lit }) => [
    f.mapExtract(col("m"), lit("a")),
    f.mapExtract(col("m"), col("key")),
    f.elementAt(col("m"), col("maybe")),
    f.mapExtract(col('"byNumber"'), col("n")),
  ]),
  "the keys of a list": select(({ f, col }) => [f.mapKeys(col("s").get("list"))]),
};
