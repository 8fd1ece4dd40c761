import { isFrame } from "../runtime/frames.js";
import type { Expanded } from "./expand.js";

/** IPython's defaults: seven runs, each of as many loops as take a fifth of a second. */
const defaultRuns = 7;
const leastRunMs = 200;

/** Times the statements that `%time` marks, from the offsets that the cell passes. */
export class Stopwatch {
  private running:
    { part: Expanded["timed"][number]; cpu: NodeJS.CpuUsage; ms: number } | undefined;

  constructor(private readonly parts: Expanded["timed"]) {}

  at(offset: number): void {
    const part = this.parts.find(({ start, end }) => start <= offset && offset < end);
    if (part === this.running?.part) return;
    this.stop();
    if (part) this.running = { part, cpu: process.cpuUsage(), ms: performance.now() };
  }

  stop(): void {
    if (!this.running) return;
    const wall = performance.now() - this.running.ms;
    const { user, system } = process.cpuUsage(this.running.cpu);
    this.running = undefined;
    const [inUser, inSystem, total] = [user, system, user + system].map((us) =>
      duration(us / 1000),
    );
    console.log(
      `CPU times: user ${inUser}, sys: ${inSystem}, total: ${total}\nWall time: ${duration(wall)}`,
    );
  }
}

export async function timeit(
  work: () => unknown,
  options: { loops?: number; runs?: number },
  signal: AbortSignal,
): Promise<void> {
  const time = async (loops: number): Promise<number> => {
    signal.throwIfAborted();
    const started = performance.now();
    for (let loop = 0; loop < loops; loop++) {
      let result = work();
      if (result instanceof Promise) result = await result;
      // Building a query takes no time, and is not what was asked about.
      if (isFrame(result)) await result.collect();
    }
    return performance.now() - started;
  };
  const { runs = defaultRuns } = options;
  let { loops } = options;
  if (loops === undefined) for (loops = 1; (await time(loops)) < leastRunMs;) loops *= 10;
  const times: number[] = [];
  while (times.length < runs) times.push((await time(loops)) / loops);
  const mean = times.reduce((sum, ms) => sum + ms) / runs;
  const deviation = Math.sqrt(times.reduce((sum, ms) => sum + (ms - mean) ** 2, 0) / runs);
  const method = `mean ± std. dev. of ${counted(runs, "run")}, ${counted(loops, "loop")} each`;
  console.log(`${duration(mean)} ± ${duration(deviation)} per loop (${method})`);
}

function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

function duration(ms: number): string {
  const units = [
    ["s", 1e3],
    ["ms", 1],
    ["µs", 1e-3],
    ["ns", 1e-6],
  ] as const;
  const [unit, size] = units.find(([, each]) => ms >= each) ?? units[3];
  return `${Number((ms / size).toPrecision(3))} ${unit}`;
}
