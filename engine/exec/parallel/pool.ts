import { Worker } from "node:worker_threads";

// The process's worker threads, which all sessions share. None keeps the process alive.

/** An idle worker is ended after this long, which also frees the shared tables that it has seen. */
const IDLE_MS = 30_000;

export const workers: Worker[] = [];
let users = 0;
let idleTimer: NodeJS.Timeout | undefined;

/** That many workers, or as many as can be started. They stay until `release` is called. */
export function acquireWorkers(count: number): { acquired: Worker[]; release(): void } {
  clearTimeout(idleTimer);
  users++;
  while (workers.length < count && start());
  const release = (): void => {
    if (--users === 0) idleTimer = setTimeout(terminateAll, IDLE_MS).unref();
  };
  return { acquired: workers.slice(0, count), release };
}

function start(): boolean {
  let worker: Worker;
  try {
    worker = new Worker(new URL("./worker.js", import.meta.url), {
      // The caller's flags, such as a loader or --input-type, are not meant for our own file.
      execArgv: [],
      // A spill file may be opened by one thread and closed by another.
      trackUnmanagedFds: false,
    });
  } catch {
    // Node's permission model can forbid workers. The query's own thread then does all.
    return false;
  }
  const forget = (): void => {
    if (workers.includes(worker)) workers.splice(workers.indexOf(worker), 1);
  };
  worker.on("error", forget).on("exit", forget).setMaxListeners(0).unref();
  workers.push(worker);
  return true;
}

function terminateAll(): void {
  for (const worker of workers.splice(0)) void worker.terminate();
}
