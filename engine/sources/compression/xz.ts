import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { type InputFile, readBytes } from "../files/input-file.js";

// The library is asynchronous, decodes one stream at a time in a thread, and grows its memory, which
// slows that thread's typed arrays for good. So each file gets a thread, which this one waits for.

/** What the thread says, after which it waits for an answer: the bytes, if it asked to read. */
export type Message =
  | { readonly read: readonly [start: number, length: number] }
  | { readonly output: Uint8Array }
  | { readonly error: string }
  | { readonly isDone: true };

export type Range = readonly [start: number, end: number];

const PATIENCE_MS = 60_000;
/** The size of a stream's header, and of its footer. */
const FRAME_BYTES = 12;

export function* decompress(file: InputFile): Generator<Uint8Array> {
  const { port1: port, port2 } = new MessageChannel();
  const signal = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(new URL("xz-thread.js", import.meta.url), {
    workerData: { streams: findStreams(file), port: port2, signal },
    transferList: [port2],
    execArgv: [],
  });
  worker.unref();
  try {
    for (;;) {
      if (Atomics.wait(signal, 0, 0, PATIENCE_MS) === "timed-out")
        throw new Error("its decoder stopped");
      Atomics.store(signal, 0, 0);
      const message = receiveMessageOnPort(port)?.message as Message;
      if ("isDone" in message) return;
      if ("error" in message) throw new Error(message.error);
      port.postMessage("read" in message ? readBytes(file, ...message.read) : null);
      if ("output" in message) yield message.output;
    }
  } finally {
    port.close();
    void worker.terminate();
  }
}

/** Files may be joined, and the library stops after one. Each ends with an index of its blocks' sizes. */
function findStreams(file: InputFile): Range[] {
  const streams: Range[] = [];
  for (let end = file.size; end > 0;) {
    const footer = readBytes(file, end - FRAME_BYTES, FRAME_BYTES);
    if (footer.readUInt32LE(8) === 0) {
      end -= 4;
      continue;
    }
    if (footer.toString("latin1", 10) !== "YZ") throw new Error("it ends before its data does");
    const indexBytes = (footer.readUInt32LE(4) + 1) * 4;
    let start = end - FRAME_BYTES - indexBytes;
    const index = readBytes(file, start, indexBytes);
    let at = 1;
    const next = (): number => {
      const byte = index.readUInt8(at++);
      return byte < 128 ? byte : byte - 128 + 128 * next();
    };
    for (let blocks = next(); blocks > 0; blocks--, next()) start -= Math.ceil(next() / 4) * 4;
    streams.unshift([start - FRAME_BYTES, end]);
    end = start - FRAME_BYTES;
  }
  return streams;
}
