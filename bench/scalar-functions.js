// CPU time a row of string, regular expression and date functions, over a table in memory.
// Usage: node bench/scalar-functions.js [ROWS]
import { col, functions as f, SessionContext } from "fusebook";

const rows = Number(process.argv[2] ?? 2_000_000);
const numbers = Array.from({ length: rows }, (_, row) => (row * 7919) % 1_000_003);

const [n, unique, repeated, date, instant, zoned] = "n unique repeated date instant zoned"
  .split(" ")
  .map((name) => col(name));

const seconds = f.toTimestamp(n.mul(200).add(700_000_000));
const table = await new SessionContext()
  .fromColumns({ n: numbers, repeated: numbers.map((number) => `Category ${number % 100}`) })
  .select(
    n,
    repeated,
    f.concat("Customer#", n, " of Market Street").alias("unique"),
    f.toDate(n.mod(2500).add(8000)).alias("date"),
    seconds.alias("instant"),
    seconds.cast('Timestamp(ns, "UTC")').cast('Timestamp(ns, "Europe/Paris")').alias("zoned"),
  )
  .cache();

const ofText = (text) => [
  f.length(text),
  f.substr(text, 10, 2),
  f.upper(text),
  f.startsWith(text, "Customer#1"),
  f.contains(text, "77"),
  f.replace(text, "e", "E"),
  f.concat(text, "!"),
  f.regexpLike(text, "\\d{2}7\\b"),
  f.regexpReplace(text, "(\\d+)", "<\\1>"),
  f.md5(text),
];

const expressions = [
  n.add(1),
  ...ofText(unique),
  ...ofText(repeated),
  ...[date, instant, zoned].map((value) => f.datePart("year", value)),
  f.datePart("hour", instant),
  ...[date, instant, zoned].map((value) => f.dateTrunc("month", value)),
  f.dateBin("15 minutes", instant),
  f.toChar(date, "%F"),
  f.toDate(f.toChar(date, "%d/%m/%Y"), "%d/%m/%Y"),
];

async function nanosecondsPerRow(expr) {
  const start = process.cpuUsage();
  await table.aggregate([], [f.count(expr)]).collect();
  const { user, system } = process.cpuUsage(start);
  return ((user + system) * 1000) / rows;
}

for (const expr of expressions) {
  const best = Math.min(await nanosecondsPerRow(expr), await nanosecondsPerRow(expr));
  console.log(`${best.toFixed(1).padStart(8)} ns  ${expr}`);
}
