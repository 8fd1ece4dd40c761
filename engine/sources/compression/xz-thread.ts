import { once } from "node:events";
import { type MessagePort, workerData } from "node:worker_threads";
import { load } from "../load.js";
import type { Message, Range } from "./xz.js";

const CHUNK_BYTES = 2 ** 19;
const { streams, port, signal } = workerData as {
  streams: Range[];
  port: MessagePort;
  signal: Int32Array;
};
/** The library reads ahead while its output is being taken, but only one thing may be said at a time. */
let turn: Promise<unknown> = Promise.resolve();

function say(message: Message): Promise<Uint8Array> {
  return (turn = turn.then(async () => {
    const answer = once(port, "message");
    port.postMessage(message);
    Atomics.store(signal, 0, 1);
    Atomics.notify(signal, 0);
    return (await answer)[0];
  }));
}

async function decode([start, end]: Range): Promise<void> {
  const { XzReadableStream } = load<{
    XzReadableStream: new (input: unknown) => AsyncIterable<Uint8Array>;
  }>("xz-decompress");
  const input = new ReadableStream({
    async pull(controller) {
      const length = Math.min(CHUNK_BYTES, end - start);
      if (length === 0) return controller.close();
      controller.enqueue(await say({ read: [start, length] }));
      start += length;
    },
  });
  const waiting: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of new XzReadableStream(input)) {
    waiting.push(chunk);
    if ((size += chunk.length) < CHUNK_BYTES) continue;
    await say({ output: Buffer.concat(waiting.splice(0)) });
    size = 0;
  }
  await say({ output: Buffer.concat(waiting) });
}

try {
  for (const stream of streams) await decode(stream);
  await say({ isDone: true });
} catch (error) {
  await say({ error: `bad xz data: ${(error as Error).message}` });
}
