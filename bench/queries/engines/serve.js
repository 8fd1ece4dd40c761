// The other end of ../engine.js, for the engines that run on Node. native.py does the same.
import { writeFile } from "node:fs/promises";
import { createInterface } from "node:readline";

const lines = createInterface(process.stdin)[Symbol.asyncIterator]();
const reply = (message) => console.log(JSON.stringify(message));

export const job = JSON.parse((await lines.next()).value);

/** Milliseconds on the clock, and of the CPU in all threads. */
async function timed(work) {
  const [start, used] = [performance.now(), process.cpuUsage()];
  await work();
  const wall = performance.now() - start;
  const { user, system } = process.cpuUsage(used);
  return { wall, cpu: (user + system) / 1000 };
}

export async function serve({ holds, load, run, toArrowStream, takeFigures }) {
  const loaded = await timed(load);
  globalThis.gc();
  reply({ ...loaded, holds });

  const answers = [];
  // The other engines free an answer at once, which matters if it is large.
  const dropAnswer = () => answers.pop()?.numRows > 1e6 && globalThis.gc();
  async function handle({ run: query, save: path }) {
    if (path) await writeFile(path, toArrowStream(answers[0]));
    dropAnswer();
    if (!query) return {};
    takeFigures?.();
    return { ...(await timed(async () => answers.push(await run(query)))), ...takeFigures?.() };
  }
  for await (const line of lines) {
    reply(await handle(JSON.parse(line)).catch((error) => ({ error: String(error) })));
  }
}
