// A worker thread's program. Each message opens a job, with a channel that its tasks come over.
import { parentPort } from "node:worker_threads";
import { allocateShared } from "../../columns/allocation.js";
import { freeSpentBatches, relieveMemoryPressure } from "../process-memory.js";
import { loadRoutines, marshal, unmarshal } from "./marshal.js";
import {
  type Offer,
  type Opening,
  type Output,
  type Reply,
  runAhead,
  type Runner,
  tryClaim,
} from "./protocol.js";
import { openStage, type Stage } from "./stage.js";

parentPort?.on("message", (opening: Opening) => void serve(opening));

async function serve(opening: Opening): Promise<void> {
  const { port, memoryLimit, maxOutputBytes, stopped } = opening;
  const isStopped = (): boolean => Atomics.load(stopped, 0) === 1;
  const routines = await loadRoutines(opening.runner);
  if (isStopped()) return port.close();
  const run = openStage(unmarshal<Stage<Runner<unknown, Output>>>(opening.runner, routines), {
    ...opening.context,
    allocate: allocateShared,
    async pause() {
      if (isStopped()) throw new Error("The query has ended.");
      freeSpentBatches(performance.now());
      relieveMemoryPressure(memoryLimit);
    },
  });
  const answer = async ({ number, task, claim }: Offer): Promise<void> => {
    if (isStopped() || !tryClaim(claim)) return;
    const outputs = await runAhead(() => run(unmarshal(task), number), maxOutputBytes);
    port.postMessage({ number, outputs: outputs && marshal(outputs) } satisfies Reply);
  };
  let queue = Promise.resolve();
  port.on("message", (offer: Offer) => void (queue = queue.then(() => answer(offer))));
  // Shared memory is freed only once every thread has collected its view of it.
  port.on("close", afterwards(memoryLimit));
}

function afterwards(memoryLimit: number): () => void {
  return () => void setImmediate(relieveMemoryPressure, memoryLimit);
}
