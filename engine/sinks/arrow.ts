import {
  AsyncByteQueue,
  Message,
  RecordBatchFileWriter,
  RecordBatchStreamWriter,
  type Schema,
} from "apache-arrow";
import { checkFlag } from "../arguments.js";
import { toArrowSchema } from "../convert/arrow-type.js";
import { toArrowBatch } from "../convert/to-arrow.js";
import type { Field } from "../types/data-type.js";
import type { Encoder, Writer } from "./encoder.js";
import type { ArrowWriteOptions } from "./options.js";

export const writer: Writer<ArrowWriteOptions> = {
  options: ["stream"],
  isText: false,
  prepare(options, { fields, path }) {
    const isStream = checkFlag("stream", options.stream, /\.arrows$/i.test(path));
    return () => arrowEncoder(fields, isStream);
  },
};

/** Collects what the library writes, so that it can be passed on after each batch. */
class Collector extends AsyncByteQueue {
  readonly chunks: Uint8Array[] = [];

  override write(chunk: Uint8Array): void {
    this.chunks.push(chunk);
  }
}

/** The library leaves out the schema that the specification puts at the start of a file. */
class FileWriter extends RecordBatchFileWriter {
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}

export function arrowEncoder(fields: readonly Field[], isStream: boolean): Encoder {
  const schema = toArrowSchema(fields);
  const collector = new Collector();
  const ipc = (isStream ? new RecordBatchStreamWriter() : new FileWriter()).reset(
    collector,
    schema,
  );
  return {
    write(batch) {
      ipc.write(toArrowBatch(schema, batch));
      return collector.chunks.splice(0);
    },
    finish() {
      ipc.finish();
      return collector.chunks;
    },
  };
}
