// Ends JavaScript that will not yield, and leaves the process and its variables as they are.
import { Session } from "node:inspector";

/** The global symbol under which the watchdog finds the function that `allowBreakIn` sets. */
export const breakInKey = "fusebook.breakIn";

/** Passes through the process's `uncaughtException` event; it is not an error to report. */
export const breakInSignal: Error = new Error("The running code was stopped.");

/** A module that is ended while it loads stays broken, so it gets this long first. */
const loadingPatienceMs = 5000;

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

/** Lets the watchdog end the running code for as long as its interrupt `isPending`. */
export function allowBreakIn(isPending: (interruptId: number) => boolean): void {
  const breakIn = (interruptId: number): void => {
    const loading = [...loadsStarted].some(({ at }) => performance.now() - at < loadingPatienceMs);
    if (shields === 0 && !loading && isPending(interruptId)) terminate();
  };
  Object.defineProperty(globalThis, Symbol.for(breakInKey), { value: breakIn });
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
