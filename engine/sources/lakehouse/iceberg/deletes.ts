import { toValues } from "../../../columns/values.js";
import { INT64, UTF8 } from "../../../types/data-type.js";
import { asBuffer, type InputFile } from "../../files/input-file.js";
import { readColumns } from "../data-file.js";
import { readDeletionVector } from "../deletion-vector.js";
import type { Deletes, EqualityDeletes, TableColumn } from "../snapshot.js";
import { CONTENT, type Entry, fieldValue } from "./manifests.js";

const [PATH, POSITION]: TableColumn[] = [
  { name: "file_path", type: UTF8, id: 2147483546, storedNames: ["file_path"], children: [] },
  { name: "pos", type: INT64, id: 2147483545, storedNames: ["pos"], children: [] },
];

/** What an index needs of its table. */
export interface DeleteContext {
  readonly signal: AbortSignal;
  file(path: string): Promise<InputFile>;
  wholeFile(path: string): Promise<InputFile>;
  isUnpartitioned(specId: number): boolean;
  /** It may have been dropped since. */
  column(id: number): TableColumn;
}

const EVERYWHERE = "";

/** The delete files of one scan, by the data files that they may apply to. */
export class DeleteIndex {
  private readonly byPartition = new Map<string, Entry[]>();
  private readonly byPath = new Map<string, Entry[]>();
  private readonly positions = new Map<Entry, Promise<Map<string, number[]>>>();
  private readonly files = new Map<Entry, Promise<InputFile>>();

  constructor(private readonly context: DeleteContext) {}

  add(entry: Entry): void {
    const isEquality = entry.content === CONTENT.equalityDeletes;
    const path = isEquality ? undefined : referencedPath(entry);
    const isGlobal = isEquality && this.context.isUnpartitioned(entry.specId);
    const key = path ?? (isGlobal ? EVERYWHERE : partitionKey(entry));
    remembered(path ? this.byPath : this.byPartition, key, () => []).push(entry);
  }

  async deletesOf(data: Entry): Promise<Deletes> {
    const near = [
      this.byPath.get(data.file_path),
      this.byPartition.get(partitionKey(data)),
      this.byPartition.get(EVERYWHERE),
    ].flatMap((entries) => entries ?? []);
    // A commit can delete its own rows by position, but only earlier ones by value.
    const byPosition = near.filter(
      ({ content, sequence }) => content === CONTENT.positionDeletes && sequence >= data.sequence,
    );
    const byValue = near.filter(
      ({ content, sequence }) => content === CONTENT.equalityDeletes && sequence > data.sequence,
    );
    const [positions, equalities] = await Promise.all([
      this.positionsIn(data.file_path, byPosition),
      this.equalities(byValue),
    ]);
    return { positions, equalities };
  }

  private async positionsIn(path: string, entries: readonly Entry[]): Promise<Float64Array> {
    const { context } = this;
    // A deletion vector takes in all earlier deletes by position.
    const [vector, another] = entries.filter(isVector);
    if (another) throw new Error("a data file has two deletion vectors");
    if (vector) {
      const range = {
        start: vector.content_offset ?? 0,
        length: vector.content_size_in_bytes ?? 0,
      };
      const file = await context.file(vector.file_path);
      return readDeletionVector(file, range, vector.record_count, context.signal);
    }
    const read = async ({ file_path }: Entry): Promise<Map<string, number[]>> =>
      positionsByPath(await context.wholeFile(file_path));
    const lists = await Promise.all(
      entries.map((entry) => remembered(this.positions, entry, () => read(entry))),
    );
    return Float64Array.from(lists.flatMap((byPath) => byPath.get(path) ?? [])).sort();
  }

  private equalities(entries: readonly Entry[]): Promise<EqualityDeletes[]> {
    const byColumns = new Map<string, Entry[]>();
    for (const entry of entries)
      remembered(byColumns, `${entry.equality_ids}`, () => []).push(entry);
    const fileOf = (entry: Entry): Promise<InputFile> =>
      remembered(this.files, entry, () => this.context.file(entry.file_path));
    return Promise.all(
      [...byColumns.values()].map(async (alike) => {
        const columns = (alike[0].equality_ids ?? []).map((id) => this.context.column(id));
        if (columns.length === 0) throw new Error("a file of equality deletes names no columns");
        return { columns, files: await Promise.all(alike.map(fileOf)) };
      }),
    );
  }
}

export function isVector({ content, file_format }: Entry): boolean {
  return content === CONTENT.positionDeletes && file_format.toLowerCase() === "puffin";
}

/** The one data file that all of a file's deletes are in, if that is known. */
function referencedPath(entry: Entry): string | undefined {
  const [least, greatest] = [entry.lower_bounds, entry.upper_bounds].map((bounds) => {
    const bytes = fieldValue(bounds, PATH.id);
    return bytes && asBuffer(bytes).toString();
  });
  return entry.referenced_data_file ?? (least === greatest ? least : undefined);
}

function partitionKey({ specId, partitionValues }: Entry): string {
  return JSON.stringify([
    specId,
    ...partitionValues.map((value) =>
      value instanceof Uint8Array ? value.join() : value !== null && `${value}`,
    ),
  ]);
}

function positionsByPath(file: InputFile): Map<string, number[]> {
  const byPath = new Map<string, number[]>();
  for (const { columns } of readColumns(file, [PATH, POSITION])) {
    const [paths, rows] = columns.map(toValues);
    paths.forEach((path, k) => remembered(byPath, path, () => []).push(Number(rows[k])));
  }
  return byPath;
}

export function remembered<Key, Item>(
  known: Map<Key, Item>,
  key: Key,
  make: () => NoInfer<Item>,
): Item {
  if (!known.has(key)) known.set(key, make());
  return known.get(key) as Item;
}
