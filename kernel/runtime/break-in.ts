// Ends JavaScript that will not yield, and leaves the process and its variables as they are.
import { Session } from "node:inspector";

/** The global symbol under which the watchdog finds the function that `allowBreakIn` sets. */
export const breakInKey = "fusebook.breakIn";

/** Passes through the process's `uncaughtException` event; it is not an error to report. */
export const breakInSignal: Error = new Error("The running code was stopped.");

/** A module that is ended while it loads stays broken, so it gets this long first. */
const loadingPatienceMs = 5000;

const bookkeeping = /async_|promise_hooks|task_queues|timers/;

let shields = 0;
const loadsStarted = new Set<{ at: number }>();

/** Runs the kernel's own code, whose state would not survive being ended half way. */
export function shielded<T>(work: () => T): T {
  shields++;
  try {
    return work();
  } finally {
    shields--;
  }
}

export async function whileLoading<T>(load: () => Promise<T>): Promise<T> {
  const started = { at: performance.now() };
  loadsStarted.add(started);
  try {
    return await load();
  } finally {
    loadsStarted.delete(started);
  }
}

/**
 * Lets the watchdog end the running code for as long as its interrupt `isPending`. The function
 * that it calls answers whether to try again at once.
 */
export function allowBreakIn(isPending: (interruptId: number) => boolean): void {
  const breakIn = (interruptId: number): boolean => {
    const loading = [...loadsStarted].some(({ at }) => performance.now() - at < loadingPatienceMs);
    if (shields > 0 || loading || !isPending(interruptId)) return false;
    if (isInAsyncBookkeeping()) return true;
    terminate();
    return false;
  };
  Object.defineProperty(globalThis, Symbol.for(breakInKey), { value: breakIn });
}

/**
 * Whether the break-in came while Node was changing its stack of async contexts, where a loop of
 * awaits spends much of its time. That change would go on after `terminate` has emptied the stack,
 * and Node aborts on what is left.
 */
function isInAsyncBookkeeping(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error;
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites });
  Error.stackTraceLimit = 20;
  const sites = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  const files = sites
    .flatMap((site) => site.getFileName() || [])
    .filter((file) => file !== import.meta.url);
  const firstOther = files.findIndex((file) => !file.startsWith("node:"));
  const innermost = firstOther < 0 ? files : files.slice(0, firstOther);
  return files.length === 0 || innermost.some((file) => bookkeeping.test(file));
}

let session: Session | undefined;

function terminate(): void {
  // Termination skips the code that pops Node's stack of async contexts, and Node aborts when it
  // finds that stack unbalanced. Its handler for uncaught exceptions is what empties the stack.
  (process as NodeJS.Process & { _fatalException(error: Error): void })._fatalException(
    breakInSignal,
  );
  if (!session) (session = new Session()).connect();
  session.post("Runtime.terminateExecution");
}
