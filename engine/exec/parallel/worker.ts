// A worker thread's program. Each message opens a lane, with a channel that its tasks come over.
import { type MessagePort, parentPort } from "node:worker_threads";
import { weigh } from "../../columns/shared-memory.js";
import { shipCopies } from "../../columns/shipping.js";
import {
  gatherParts,
  type Lane,
  type LaneModule,
  type Offer,
  type Opening,
  type Reply,
  tryClaim,
} from "./lane.js";

parentPort?.on(
  "message",
  (opening: Opening & { port: MessagePort }) => void serve(opening.port, opening),
);

async function serve(
  port: MessagePort,
  { module, setup, sharedBytes, stopped }: Opening,
): Promise<void> {
  const isStopped = (): boolean => Atomics.load(stopped, 0) === 1;
  const { openLane } = (await import(module)) as LaneModule;
  if (isStopped()) return port.close();
  const lane = await openLane(setup, async () => {
    if (isStopped()) throw new Error("The query has ended.");
  });
  weigh(lane, sharedBytes);
  let queue = Promise.resolve();
  port.on("message", (offer: Offer) => {
    queue = queue.then(async () => {
      if (!isStopped() && tryClaim(offer.claim)) await answer(port, lane, offer);
    });
  });
}

async function answer(
  port: MessagePort,
  lane: Lane<never>,
  { number, task }: Offer,
): Promise<void> {
  const before = lane.rowsRead;
  const parts = await gatherParts(lane, task as never);
  port.postMessage({
    number,
    shipment: parts && shipCopies(parts.map((part) => part.batch)),
    extras: parts?.map((part) => part.extra) ?? [],
    rowsRead: lane.rowsRead - before,
  } satisfies Reply);
}
