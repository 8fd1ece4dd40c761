import { checkCount } from "../../arguments.js";
import type { Batch } from "../../columns/column.js";
import type { Chunk, Encoder, Writer } from "../encoder.js";
import type { ParquetWriteOptions } from "../options.js";
import { chooseCompression } from "./compression.js";
import { ParquetFile } from "./file.js";
import { encodeRowGroup, RowGroupCutter, type RowGroupOptions } from "./row-group.js";
import { schemaElements } from "./schema.js";

export const writer: Writer<ParquetWriteOptions> = {
  options: ["compression", "compressionLevel", "rowGroupSize"],
  isText: false,
  prepare(options, { fields }) {
    // This refuses the types that Parquet cannot hold.
    schemaElements(fields);
    const groupRows = checkCount("rowGroupSize", options.rowGroupSize ?? 2 ** 18, 1);
    const compression = chooseCompression(options);
    return () => parquetEncoder({ fields, compression }, groupRows);
  },
};

/** Nearly all the work is `encodeRowGroup`, which shares nothing with the steps around it. */
function parquetEncoder(options: RowGroupOptions, groupRows: number): Encoder {
  const [cutter, file] = [new RowGroupCutter(groupRows), new ParquetFile(options)];
  function* encoded(groups: Iterable<Batch[]>): Generator<Chunk> {
    for (const batches of groups) yield* file.append(encodeRowGroup(batches, options));
  }
  return {
    write: (batch) => encoded(cutter.add(batch)),
    *finish() {
      yield* encoded(cutter.flush());
      yield* file.finish();
    },
  };
}
