import type { Batch } from "../../columns/column.js";
import { splitBatch } from "../../columns/take.js";
import { constantColumn } from "../../columns/values.js";
import { ExecutionError, quote } from "../../errors.js";
import { castColumn } from "../../cast/index.js";
import type { Field } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import type { Piece, PieceReader } from "../../tables/table-source.js";
import { readFailure } from "./failures.js";

// Every piece of a file goes through here, which turns the file's columns into the table's.

/** A column of the table: one that the file's piece gives, or a constant. */
export type Slot = Field & ({ readonly position: number } | { readonly constant: Value });

export interface Arrangement {
  readonly label: string;
  readonly format: string;
  readonly slots: readonly Slot[];
  readonly batchSize: number;
}

type Input = Arrangement & Pick<Piece, "reader" | "input">;

export function arranged({ reader, input }: Piece, arrangement: Arrangement): Piece {
  return { reader: import.meta.url, input: { ...arrangement, reader, input } };
}

const readers = new Map<string, PieceReader>();

export async function* readPiece(piece: Input): AsyncGenerator<Batch> {
  const reader: PieceReader = readers.get(piece.reader) ?? (await import(piece.reader));
  readers.set(piece.reader, reader);
  try {
    for await (const batch of reader.readPiece(piece.input)) {
      yield* splitBatch(arrange(batch, piece), piece.batchSize);
    }
  } catch (error) {
    throw readFailure(piece.label, piece.format, error);
  }
}

function arrange({ length, columns }: Batch, { slots, label }: Arrangement): Batch {
  return {
    length,
    columns: slots.map((slot) => {
      if ("constant" in slot) return constantColumn(slot.type, slot.constant, length);
      try {
        return castColumn(columns[slot.position], slot.type);
      } catch (cause) {
        const { message } = cause as Error;
        throw new ExecutionError(`${label}, column ${quote(slot.name)}: ${message}`, { cause });
      }
    }),
  };
}
