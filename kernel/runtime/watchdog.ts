// A thread that reads the executor's requests, so that it hears of a stop while a cell holds the
// main thread.
import { Session } from "node:inspector";
import { Socket } from "node:net";
import { createInterface } from "node:readline";
import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { type Request, requestPipe } from "../messages.js";

/** How long the main thread has to stop by itself, or to exit, before it is made to. */
const patienceMs = 400;
const retryMs = 2;

const main = parentPort as MessagePort;
const { breakInKey } = workerData as { breakInKey: string };
let reminder: NodeJS.Timeout | undefined;

function insist(request: Request): void {
  const attempt = (): void => {
    // The inspector runs this on the main thread, on top of whatever is running there.
    const expression = `globalThis[Symbol.for("${breakInKey}")]?.(${request.id})`;
    const session = new Session();
    session.connectToMainThread();
    session.post("Runtime.evaluate", { expression }, (_error, answer) => {
      session.disconnect();
      if (answer?.result.value === true) setTimeout(attempt, retryMs);
      else main.postMessage(request); // The first copy may have been lost with the ended code.
    });
  };
  clearInterval(reminder);
  reminder = setInterval(attempt, patienceMs);
  main.removeAllListeners("message").on("message", (stopped: number) => {
    if (stopped >= request.id) clearInterval(reminder);
  });
}

const requests = new Socket({ fd: requestPipe, readable: true, writable: false });
createInterface(requests)
  .on("error", () => {}) // "close" follows.
  .on("line", (line) => {
    const request = JSON.parse(line) as Request;
    main.postMessage(request);
    if (request.kind === "interrupt") insist(request);
  });

// The executor has closed, or its own process has died.
requests.on("close", () => {
  clearInterval(reminder);
  main.postMessage(null);
  setTimeout(() => process.kill(process.pid, "SIGKILL"), patienceMs);
});
