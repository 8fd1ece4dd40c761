import { typeName } from "../../types/type-name.js";
import { type Format, type OpenContext, perVersion, selfDescribing } from "../files/format.js";
import { openFile, type ParquetFile, scannerOf } from "./file.js";
import { TAIL_BYTES } from "./footer.js";
import { isNanosecondInt96, needsMicroseconds, type StoredColumn } from "./int96.js";
import { leavesOf } from "./schema.js";

export const format: Format = {
  options: [],
  tailBytes: TAIL_BYTES,
  open(files, options, context) {
    const opened = perVersion(openFile);
    const sample = files.map((file) => context.reading(file, () => opened(file)));
    const coarse = microsecondColumns(sample, context);
    const tables = selfDescribing(true, (file) => scannerOf(opened(file), coarse));
    return { ...tables.open(files, options, context), hasStatistics: true };
  },
};

/** The columns whose INT96 timestamps are not to be read as nanoseconds. */
function microsecondColumns(files: readonly ParquetFile[], context: OpenContext): Set<string> {
  const parts = new Map<string, StoredColumn[]>();
  for (const { file, footer, columns } of files) {
    for (const { name, node } of columns) {
      if (leavesOf(node).some(isNanosecondInt96))
        parts.set(name, [...(parts.get(name) ?? []), { file, footer, node }]);
    }
  }
  const isCoarse = (name: string, stored: StoredColumn[]): boolean => {
    const type = context.types.get(name) ?? context.schema?.find((f) => f.name === name)?.type;
    const declared = type ? typeName(type) : "";
    if (declared.includes("Timestamp(")) return !declared.includes("Timestamp(ns");
    return needsMicroseconds(stored);
  };
  return new Set([...parts].filter((entry) => isCoarse(...entry)).map(([name]) => name));
}
