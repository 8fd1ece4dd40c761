// The problems that a comparison may report. None is a wrong answer that docs/spark.md does not list.

const KNOWN = [
  {
    why: "A statistic of values that include NaN or an infinity is NaN or null by the engine's rule",
    title: /^(var|stddev|corr|covar|regr|median|percentile).* (nan|infinite)\b/,
    problem: /: row \d+ is /,
  },
  {
    why: "A decimal of 24 digits becomes a double that is one step away, which a sine magnifies",
    problem: /^(sin|cos|tan|cot)\(t\.decimal128_30_4\)/,
  },
  {
    why: "PostgreSQL has no infinite result of finite floats, and no NUL character",
    dialect: "postgres",
    problem: /value out of range: (overflow|underflow)|null character not permitted/,
  },
  {
    why: "DataFusion cannot write an offset for a timestamp that has no zone",
    dialect: "datafusion",
    title: /^toChar of no zone$/,
    problem: /Format error/,
  },
];

export function isKnown(dialect, title, problem) {
  return KNOWN.some(
    (known) =>
      (known.dialect ?? dialect) === dialect &&
      (known.title?.test(title) ?? true) &&
      known.problem.test(problem),
  );
}

/**
 * Estimates differ by engine, and DataFusion rounds the weight between two neighbours to six places.
 * Tests of their own hold these to their errors.
 */
export const ESTIMATES = /^(approx(Median|Percentile)|percentile)/;
