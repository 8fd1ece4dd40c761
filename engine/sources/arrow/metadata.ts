import { Message } from "apache-arrow";
import { DictionaryBatch } from "apache-arrow/fb/dictionary-batch";
import type { Field } from "apache-arrow/fb/field";
import { Footer as StoredFooter } from "apache-arrow/fb/footer";
import { Message as StoredMessage } from "apache-arrow/fb/message";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { RecordBatch } from "apache-arrow/fb/record-batch";
import { Schema } from "apache-arrow/fb/schema";
import { Type } from "apache-arrow/fb/type";
import { Footer } from "apache-arrow/ipc/metadata/file";
import { ByteBuffer } from "flatbuffers";
import { UnsupportedError } from "../../errors.js";
import { checkNesting } from "../limits.js";

// apache-arrow trusts the lengths in a file's metadata, and one damaged length can have it fill the
// heap, which ends the process. So each list is measured here before the library decodes it.

/** All the lists together cannot have more items than the metadata has bytes. */
class MeasuredBuffer extends ByteBuffer {
  private items = 0;

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    if (length >= 0 && (this.items += length) <= this.capacity()) return length;
    throw new RangeError("a list in its metadata is too long");
  }
}

export function decodeMessage(bytes: Uint8Array): Message {
  const message = StoredMessage.getRootAsMessage(new MeasuredBuffer(bytes));
  message.customMetadataLength();
  const kind = message.headerType();
  if (kind === MessageHeader.Schema) measureSchema(message.header(new Schema()));
  if (kind === MessageHeader.RecordBatch) measureBatch(message.header(new RecordBatch()));
  if (kind === MessageHeader.DictionaryBatch)
    measureBatch(message.header(new DictionaryBatch()).data());
  return Message.decode(bytes);
}

export function decodeFooter(bytes: Uint8Array): Footer {
  const footer = StoredFooter.getRootAsFooter(new MeasuredBuffer(bytes));
  footer.dictionariesLength();
  footer.recordBatchesLength();
  measureSchema(footer.schema() as Schema);
  return Footer.decode(bytes);
}

function measureBatch(batch: RecordBatch): void {
  batch.nodesLength();
  batch.buffersLength();
  batch.variadicBufferCountsLength();
}

function measureSchema(schema: Schema): void {
  if (schema.endianness() !== 0)
    throw new UnsupportedError("Big-endian Arrow data is not supported.");
  schema.customMetadataLength();
  for (let k = schema.fieldsLength(); k-- > 0;) measureField(schema.fields(k) as Field, 0);
}

function measureField(field: Field, depth: number): void {
  checkNesting(depth);
  const type = Type[field.typeType()];
  if (/Union|RunEnd|ListView/.test(type))
    throw new UnsupportedError(`The Arrow type ${type} is not supported.`);
  field.customMetadataLength();
  for (let k = field.childrenLength(); k-- > 0;)
    measureField(field.children(k) as Field, depth + 1);
}
