import { readFileSync } from "node:fs";
import { writeFile } from "node:fs/promises";

/** What run.js asks of one engine: see `jobFor` there. */
export const job = JSON.parse(readFileSync(0, "utf8"));

/** Times each query, saves its last answer as an Arrow stream, and prints the report. */
export async function measure(run, toArrowStream) {
  const times = {};
  let peakBytes = 0;
  // What loading the tables left behind.
  globalThis.gc();
  for (const query of job.queries) {
    const answers = [];
    times[query.name] = [];
    for (let round = 0; round < job.runs; round++) {
      // The other engines free the last answer at once, which matters if it is large.
      if (answers.pop()?.numRows > 1e6) globalThis.gc();
      const start = performance.now();
      answers.push(await run(query));
      times[query.name].push(performance.now() - start);
    }
    peakBytes = process.resourceUsage().maxRSS * 1024;
    await writeFile(query.answer, toArrowStream(answers[0]));
  }
  console.log(JSON.stringify({ times, peakBytes }));
}
