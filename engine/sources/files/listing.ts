import { types as is } from "node:util";
import { listNames, PlanError, quote } from "../../errors.js";
import type { Stores } from "../../storage/locate.js";
import type { Location } from "../../storage/store.js";
import { type InputFile, memoryFile } from "./input-file.js";

/** A file, a folder or a glob, by path or URL; the content itself; or a list of these. */
export type FileInput =
  string | URL | Uint8Array | ArrayBuffer | readonly (string | URL | Uint8Array | ArrayBuffer)[];

export interface ListedFile {
  readonly file: InputFile;
  /** The folders between the path that was given and the file. */
  readonly folders: readonly string[];
}

export interface ListingOptions {
  /** Which files of a folder count; null takes all. */
  readonly extensions: readonly string[] | null;
  /** Whether a folder may have no files, or not be there yet. */
  readonly mayBeEmpty: boolean;
}

/** Gives an input's files as they are at each call, since folders gain and lose them. */
export function fileLister(
  stores: Stores,
  input: FileInput,
  options: ListingOptions,
): () => ListedFile[] {
  const items: readonly unknown[] = Array.isArray(input) ? input : [input];
  if (items.length === 0) throw new PlanError("The list of files is empty.");
  const listers = items.map((item) => {
    if (is.isUint8Array(item)) return single(memoryFile(item));
    if (is.isArrayBuffer(item)) return single(memoryFile(new Uint8Array(item)));
    return pathLister(stores.locate(item), options);
  });
  return () => listers.flatMap((list) => list());
}

export function hasExtension(path: string, extensions: readonly string[]): boolean {
  const name = path.toLowerCase();
  return extensions.some((each) => name.endsWith(each) || name.endsWith(`${each}.gz`));
}

function single(file: InputFile): () => ListedFile[] {
  return () => [{ file, folders: [] }];
}

function pathLister(
  { store, path }: Location,
  { extensions, mayBeEmpty }: ListingOptions,
): () => ListedFile[] {
  const missing = (): Error =>
    new PlanError(
      `Cannot read ${quote(path)}: there is no such file.${store.adviceOnMissing(path)}`,
    );
  // A name that exists is never a pattern, so "report [final].csv" needs no escapes.
  const found = store.find(path);
  if (typeof found === "object") {
    if (typeof found.content !== "string") return single(found);
    const fresh = [found];
    return () => {
      const file = fresh.pop() ?? store.find(path);
      if (typeof file !== "object") throw missing();
      return [{ file, folders: [] }];
    };
  }
  if (!found) {
    if (path.includes("\n")) {
      throw new PlanError("Expected a path, but got lines of text. Pass Buffer.from(text).");
    }
    const [folder, pattern] = store.splitGlob(path) ?? [];
    if (folder && pattern)
      return folderLister(
        { store, path: folder },
        pattern,
        null,
        `No file matches ${quote(path)}.`,
      );
    if (!mayBeEmpty || !/[/\\]$/.test(path)) throw missing();
  }
  const wanted = extensions ? ` that end in ${listNames(extensions)}. Set fileExtension` : "";
  const ifEmpty = mayBeEmpty ? undefined : `The folder ${quote(path)} has no files${wanted}.`;
  return folderLister({ store, path }, "**", extensions, ifEmpty);
}

/** Leaves out hidden files, and the likes of `_SUCCESS` unless the pattern asks for them. */
function folderLister(
  { store, path }: Location,
  pattern: string,
  extensions: ListingOptions["extensions"],
  ifEmpty: string | undefined,
): () => ListedFile[] {
  const byName = new Intl.Collator("en", { numeric: true });
  const isBookkeeping = (name: string): boolean => /(^|\/)_[^=/]*(\/|$)/.test(name);
  const isWanted = (name: string): boolean =>
    (isBookkeeping(pattern) || !isBookkeeping(name)) &&
    (!extensions || hasExtension(name, extensions));
  return () => {
    const entries = store.list(path, pattern, isWanted);
    if (entries.length === 0 && ifEmpty) throw new PlanError(ifEmpty);
    return entries
      .sort((a, b) => byName.compare(a.name, b.name))
      .map(({ name, file }) => ({ file, folders: name.split("/").slice(0, -1) }));
  };
}
