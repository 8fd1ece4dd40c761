// How much more a wide sliding frame costs than a narrow one: node bench/windows.js [ROWS]
// It exits with 1 if the cost grows with the width.
import { col, functions as f, SessionContext, udaf, WindowFrame } from "fusebook";

const ROWS = Number(process.argv[2] ?? 500_000);
const [NARROW, WIDE] = [10, 10_000];
const RUNS = 3;
/** A cost in proportion to the width would give a ratio near 1,000. */
const MAX_RATIO = 4;

class Product {
  logarithm = 0;
  update(value) {
    this.logarithm += Math.log1p(value);
  }
  merge(other) {
    this.logarithm += other.logarithm;
  }
  evaluate() {
    return this.logarithm;
  }
}

const CALLS = {
  count: f.count("x"),
  sum: f.sum("x"),
  "sum of integers": f.sum("n"),
  avg: f.avg("x"),
  max: f.max("x"),
  "min of strings": f.min(col("n").cast("Utf8")),
  stddev: f.stddev("x"),
  corr: f.corr("x", "n"),
  bit_xor: f.bitXor("n"),
  nth_value: f.nthValue("x", 5),
  median: f.median("x"),
  approx_percentile_cont: f.approxPercentileCont("x", 0.9),
  approx_distinct: f.approxDistinct("n"),
  "count distinct": f.count("n", { distinct: true }),
  "sum distinct": f.sum("n", { distinct: true }),
  "user aggregate with merge": udaf(Product, ["Float64"], "Float64")("x"),
};

const id = Int32Array.from({ length: ROWS }, (_, row) => row);
const x = Float64Array.from(id, (row) => (row * Math.SQRT2) % 1);
const df = new SessionContext().fromColumns({ id, x, n: Int32Array.from(x, (u) => u * 5000) });

/** The least CPU time of some runs, in milliseconds. */
async function cost(call, units, width) {
  const query = df.select(
    call.over({ orderBy: "id", windowFrame: new WindowFrame(units, width - 1, 0) }),
  );
  let least = Infinity;
  for (let run = 0; run < RUNS; run++) {
    const before = process.cpuUsage();
    await query.collect();
    const { user, system } = process.cpuUsage(before);
    least = Math.min(least, (user + system) / 1000);
  }
  return least;
}

const measured = [
  ...Object.entries(CALLS).map(([name, call]) => [name, call, "rows"]),
  ...["range", "groups"].map((units) => ["sum", CALLS.sum, units]),
];
console.log(`${ROWS} rows, CPU time in ms, the least of ${RUNS} runs\n`);
console.log(`| Aggregate | Frame | ${NARROW} wide | ${WIDE} wide | Ratio |\n|---|---|--:|--:|--:|`);
for (const [name, call, units] of measured) {
  const narrow = await cost(call, units, NARROW);
  const wide = await cost(call, units, WIDE);
  const cells = [name, units, narrow.toFixed(0), wide.toFixed(0), (wide / narrow).toFixed(2)];
  console.log(`| ${cells.join(" | ")} |`);
  if (wide / narrow > MAX_RATIO) process.exitCode = 1;
}
