import { type DataType, timestampType } from "../../types/data-type.js";
import type { InputFile } from "../files/input-file.js";
import { Int96RangeError } from "./encodings.js";
import { chunkOf, type Footer } from "./footer.js";
import { readRowGroup } from "./row-group.js";
import { type Leaf, leavesOf, type SchemaNode } from "./schema.js";

// INT96 counts nanoseconds over more years than any timestamp type does. Columns are read as
// nanoseconds, as in DataFusion, unless they have dates such as 9999-12-31, which need microseconds.

/** How much of a table's column is looked at for such dates. */
const [SAMPLED_GROUPS, SAMPLED_ROWS] = [16, 2 ** 17];

/** A column of one file. */
export interface StoredColumn {
  readonly file: InputFile;
  readonly footer: Footer;
  readonly node: SchemaNode;
}

export function isNanosecondInt96({ physical, type }: Leaf): boolean {
  return physical === "INT96" && type.kind === "timestamp" && type.unit === "ns";
}

export function inMicroseconds(leaf: Leaf): DataType {
  const { type } = leaf;
  return isNanosecondInt96(leaf) && "timezone" in type ? timestampType("us", type.timezone) : type;
}

/** Whether a sample of a table's column has a timestamp that nanoseconds cannot hold. */
export function needsMicroseconds(parts: readonly StoredColumn[]): boolean {
  const groups = parts.flatMap((part) => part.footer.groups.map((group) => ({ ...part, group })));
  const step = Math.ceil(groups.length / SAMPLED_GROUPS);
  const sample = groups.filter((_, k) => k % step === 0 || k === groups.length - 1);
  return sample.some(({ file, node, group }) => {
    try {
      const chunks = leavesOf(node).map((leaf) => chunkOf(group, leaf));
      const request = { filters: [], limit: SAMPLED_ROWS, batchSize: 2 ** 14 };
      Array.from(readRowGroup({ file, rows: group.rows, nodes: [node], chunks, ...request }));
      return false;
    } catch (error) {
      // Any other fault is for a query that reads the column to report.
      return error instanceof Int96RangeError;
    }
  });
}
