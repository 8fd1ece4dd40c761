import { checkCount } from "../../arguments.js";
import type { Batch } from "../../columns/column.js";
import type { Encoder, Pending, Writer } from "../encoder.js";
import type { ParquetWriteOptions } from "../options.js";
import { chooseCompression } from "./compression.js";
import { ParquetFile } from "./file.js";
import {
  type EncodedRowGroup,
  type encodeRowGroup,
  RowGroupCutter,
  type RowGroupOptions,
} from "./row-group.js";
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

const module = new URL("./row-group.js", import.meta.url).href;

function parquetEncoder(options: RowGroupOptions, groupRows: number): Encoder {
  const [cutter, file] = [new RowGroupCutter(groupRows), new ParquetFile(options)];
  function* encoded(groups: Iterable<Batch[]>): Generator<Pending<EncodedRowGroup>> {
    for (const batches of groups) {
      const args: Parameters<typeof encodeRowGroup> = [batches, options];
      yield {
        call: { module, name: "encodeRowGroup", args },
        place: (group) => file.append(group),
      };
    }
  }
  return {
    write: (batch) => encoded(cutter.add(batch)),
    flush: () => encoded(cutter.flush()),
    finish: () => file.finish(),
  };
}
