import { writeFile } from "node:fs/promises";
import { createInterface } from "node:readline";

const lines = createInterface(process.stdin)[Symbol.asyncIterator]();

/** What run.js asks of one engine: see `jobFor` there. */
export const job = JSON.parse((await lines.next()).value);

/** Times each query that is asked for, and saves its last answer as an Arrow stream. */
export async function measure(run, toArrowStream) {
  // What loading the tables left behind.
  globalThis.gc();
  console.log("{}");
  const answers = [];
  // The other engines free an answer at once, which matters if it is large.
  const dropAnswer = () => answers.pop()?.numRows > 1e6 && globalThis.gc();
  for await (const line of lines) {
    const query = job.queries[Number(line)];
    const times = [];
    for (let round = 0; round < job.runs; round++) {
      dropAnswer();
      const start = performance.now();
      answers.push(await run(query));
      times.push(performance.now() - start);
    }
    const peakBytes = process.resourceUsage().maxRSS * 1024;
    await writeFile(query.answer, toArrowStream(answers[0]));
    dropAnswer();
    console.log(JSON.stringify({ times, peakBytes }));
  }
}
