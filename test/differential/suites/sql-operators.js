// The operators that datafusion-python offers only in SQL.
import { draw } from "../harness/samples.js";

const ROWS = 24;
const TEXTS = ["", "a", "Ab", "a%", "a_b", "É😀", "a\nb"];

export const tables = {
  t: {
    columns: {
      i: draw([-9007199254740993n, -7, 0, 1, 5000000000], ROWS, 1),
      small: draw([-100, -1, 0, 6, 120], ROWS, 2),
      bits: draw([0, 1, 3, 7], ROWS, 3),
      x: draw([-2.5, 0.5, NaN], ROWS, 4),
      y: draw([-2.5, 0.5, NaN], ROWS, 5),
      flag: draw([true, false], ROWS, 6),
      s: draw(TEXTS, ROWS, 7),
      pattern: draw(["%", "_", "a%", "A_", "%\\%", "a_b", "é_", ""], ROWS, 8),
      list: draw([[], [1], [null, 2]], ROWS, 9),
    },
    types: { i: "Int64", small: "Int8", bits: "Int8" },
    batchRows: 10,
  },
};

const select =
  (...items) =>
  ({ ctx }) =>
    ctx.sql(`SELECT ${items.join(", ")} FROM t`);

export const cases = {
  bitwise: select(...["&", "|", "^"].flatMap((op) => [`i ${op} small`, `small ${op} bits`])),
  shifts: select("i >> bits", "small >> bits", "bits << bits", "small << 8"),
  negation: select("-i", "-small", "-x"),
  distinctness: select(
    "x IS DISTINCT FROM y",
    "x IS NOT DISTINCT FROM y",
    "s IS DISTINCT FROM NULL",
  ),
  truth: select(...["TRUE", "FALSE", "NOT TRUE", "NOT FALSE"].map((test) => `flag IS ${test}`)),
  patterns: select(
    ...["LIKE", "NOT LIKE", "ILIKE", "NOT ILIKE"].flatMap((op) => [
      `s ${op} pattern`,
      `s ${op} 'a_%'`,
    ]),
  ),
  concatenation: select(
    "s || pattern",
    "s || small",
    "list || list AS twice",
    "list || i AS longer",
  ),
};
