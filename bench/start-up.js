// node bench/start-up.js: importing fusebook and running a small query, against importing apache-arrow.
import { execFileSync } from "node:child_process";
import { markdownTable, median } from "./queries/report.js";

const RUNS = 31;
const PROGRAMS = {
  "apache-arrow alone": `await import("apache-arrow");`,
  "fusebook, and a query": `
    const { SessionContext, col, functions: f } = await import("fusebook");
    const df = new SessionContext().fromRows([{ k: "a", v: 1 }, { k: "b", v: 2 }]);
    await df.aggregate(["k"], [f.sum(col("v"))]).toArray();`,
};

function time(program) {
  const script = `const start = performance.now(); ${program} console.log(performance.now() - start);`;
  const start = performance.now();
  const inside = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: import.meta.dirname,
  });
  return { inside: Number(inside), whole: performance.now() - start };
}

// In turns, so that a busy moment slows both.
const rounds = Array.from({ length: RUNS }, () => Object.values(PROGRAMS).map(time));
const rows = Object.entries({ inside: "Within the process", whole: "With Node's own start" }).map(
  ([key, title]) => {
    const [theirs, ours] = [0, 1].map((k) => median(rounds.map((round) => round[k][key])));
    return [title, theirs.toFixed(0), ours.toFixed(0), (ours / theirs).toFixed(2)];
  },
);
console.log(markdownTable(["Median, ms", ...Object.keys(PROGRAMS), "ratio"], rows));
