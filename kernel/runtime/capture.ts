import { StringDecoder } from "node:string_decoder";
import type { Output, StreamName } from "../messages.js";

type Callback = (error?: Error | null) => void;

/** Sends all that this thread prints to `emit`, at once and in order. */
export function captureOutput(emit: (output: Output) => void): void {
  captureStream("stdout", emit);
  captureStream("stderr", emit);
  console.clear = () => emit({ kind: "clear" });
}

function captureStream(name: StreamName, emit: (output: Output) => void): void {
  // A character's bytes may come in separate writes.
  const decoder = new StringDecoder("utf8");
  process[name].write = (
    chunk: string | Uint8Array,
    encoding?: BufferEncoding | Callback,
    callback?: Callback,
  ): boolean => {
    const isEncoded = typeof chunk === "string" && typeof encoding === "string";
    const text = decoder.write(isEncoded ? Buffer.from(chunk, encoding) : chunk);
    if (text !== "") emit({ kind: "stream", name, text });
    const done = typeof encoding === "function" ? encoding : callback;
    if (done) process.nextTick(done, null);
    return true;
  };
}
