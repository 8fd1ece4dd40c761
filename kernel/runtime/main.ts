// The process in which an Executor's cells run.
import { writeSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { type Answers, type Event, eventPipe, type Request } from "../messages.js";
import { allowBreakIn, breakInKey, shielded } from "./break-in.js";
import type { Client } from "./cell-run.js";

const idleMs = 100;

// Ctrl-C reaches the whole process group. The executor passes it on as a request.
process.on("SIGINT", () => {});

// Started first, so that the thread boots while the compiler loads.
const watchdog = new Worker(join(import.meta.dirname, "watchdog.js"), {
  workerData: { breakInKey },
});
const early: (Request | null)[] = [];
watchdog.on("message", (request: Request | null) => early.push(request));

const { Interpreter } = await import("./interpreter.js");
const interpreter = new Interpreter();
/** By request, the prompt that waits for the user. */
const typists = new Map<number, (text: string | undefined) => void>();
let lastInterrupt = 0;
let lastStopped = 0;
allowBreakIn((id) => id > lastStopped);

/** Blocks until written, so that a busy cell's output is neither held back nor lost. */
function send(event: Event): void {
  // The first line break ends any line that a stop cut short.
  const bytes = Buffer.from(`\n${JSON.stringify(event)}\n`);
  try {
    for (let sent = 0; sent < bytes.length;) sent += writeSync(eventPipe, bytes, sent);
  } catch {
    process.exit(1); // Nobody is listening any more.
  }
}

function interrupt(id: number): void {
  if (id <= lastInterrupt) return;
  lastInterrupt = id;
  interpreter.interrupt(() => watchdog.postMessage((lastStopped = id)));
}

function handle(request: Request | null): void {
  if (request === null) process.exit(0);
  const { id } = request;
  const reply = (answer: Answers[keyof Answers]): void => send({ id, answer });
  const client: Client = {
    reply,
    emit: (output) => send({ id, output }),
    ask: (prompt) =>
      new Promise<string | undefined>((resolve) => {
        typists.set(id, resolve);
        send({ id, prompt });
      }).finally(() => typists.delete(id)),
  };
  switch (request.kind) {
    case "interrupt":
      return interrupt(id);
    case "cancel":
      return interpreter.interrupt(() => {});
    case "execute":
      return interpreter.execute(request, client);
    case "view":
      return interpreter.askView(request.view, request.request, client);
    case "typed":
      return typists.get(id)?.(request.text);
    case "complete":
      return reply(interpreter.complete(request.code, request.cursor));
    case "inspect":
      return reply(interpreter.inspect(request.code, request.cursor));
    case "isComplete":
      return reply(interpreter.isComplete(request.code));
  }
}

const serve = (request: Request | null): void => shielded(() => handle(request));
watchdog.removeAllListeners("message").on("message", serve);
early.forEach(serve);

// A notebook's kernel starts well before its first cell, so the wait is put to use.
if (early.length === 0) {
  const idle = setTimeout(() => shielded(() => interpreter.warmUp()), idleMs);
  watchdog.once("message", () => clearTimeout(idle));
}
