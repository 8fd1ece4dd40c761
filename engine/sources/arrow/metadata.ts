import { Field as ArrowField, Message } from "apache-arrow";
import { DictionaryBatch } from "apache-arrow/fb/dictionary-batch";
import type { Field } from "apache-arrow/fb/field";
import { Footer as StoredFooter } from "apache-arrow/fb/footer";
import { Int } from "apache-arrow/fb/int";
import { Message as StoredMessage } from "apache-arrow/fb/message";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { RecordBatch } from "apache-arrow/fb/record-batch";
import { Schema } from "apache-arrow/fb/schema";
import { Type } from "apache-arrow/fb/type";
import { Footer } from "apache-arrow/ipc/metadata/file";
import { ByteBuffer } from "flatbuffers";
import { fromArrowType } from "../../convert/arrow-type.js";
import { quote, UnsupportedError } from "../../errors.js";
import type { DataType } from "../../types/data-type.js";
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
  for (const field of fieldsOf(schema)) measureField(field, field.name() ?? "", 0);
}

function measureField(field: Field, column: string, depth: number): void {
  checkNesting(depth);
  const type = unsupportedType(field);
  if (type) {
    throw new UnsupportedError(
      `Column ${quote(column)} has the Arrow type ${type}, which is not supported. Cast it where the file is written.`,
    );
  }
  field.customMetadataLength();
  for (const child of childrenOf(field)) measureField(child, column, depth + 1);
}

/** The name of the field's own type, if no column can hold it. */
function unsupportedType(field: Field): string | undefined {
  const name: string | undefined = Type[field.typeType()];
  if (name === undefined) return `number ${field.typeType()}`;
  if (name !== "Int") return /Union|RunEnd|ListView/.test(name) ? name : undefined;
  // Polars has wider integers than the format does.
  const int: Int = field.type(new Int());
  return int.bitWidth() === 128 ? `${int.isSigned() ? "Int" : "UInt"}128` : undefined;
}

/** A field as far as it is understood: it has a type if it is not nested, and the engine has one. */
export interface Outline {
  readonly name: string;
  readonly type: DataType | undefined;
  readonly children: readonly Outline[];
}

/** The fields of a schema message. One of a type that is not supported spoils no other. */
export function decodeOutline(bytes: Uint8Array): Outline[] {
  const message = StoredMessage.getRootAsMessage(new MeasuredBuffer(bytes));
  if (message.headerType() !== MessageHeader.Schema) return [];
  return fieldsOf(message.header(new Schema())).map((field) => outline(field, 0));
}

function outline(field: Field, depth: number): Outline {
  checkNesting(depth);
  field.customMetadataLength();
  const name = field.name() ?? "";
  const children = childrenOf(field).map((child) => outline(child, depth + 1));
  // Its children are the ends of the runs, and the values.
  if (field.typeType() === Type.RunEndEncoded) return { ...children[1], name };
  const isPlain = children.length === 0 && !unsupportedType(field);
  const type = isPlain ? fromArrowType(ArrowField.decode(field, new Map()).type) : undefined;
  return { name, type, children };
}

function fieldsOf(schema: Schema): Field[] {
  return Array.from({ length: schema.fieldsLength() }, (_, k) => schema.fields(k) as Field);
}

function childrenOf(field: Field): Field[] {
  return Array.from({ length: field.childrenLength() }, (_, k) => field.children(k) as Field);
}
