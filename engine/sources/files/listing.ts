import { types as is } from "node:util";
import { listNames, PlanError, quote } from "../../errors.js";
import type { Stores } from "../../storage/locate.js";
import type { FolderEntry, Location } from "../../storage/store.js";
import { type InputFile, memoryFile } from "./input-file.js";

/** A file, a folder or a glob, by path or URL; the content itself; or a list of these. */
export type FileInput =
  string | URL | Uint8Array | ArrayBuffer | readonly (string | URL | Uint8Array | ArrayBuffer)[];

export interface ListedFile {
  readonly file: InputFile;
  /** The folders between the path that was given and the file. */
  readonly folders: readonly string[];
}

const LOOKS_AT_ONCE = 8;

export interface ListingOptions {
  /** Which files of a folder count; null takes all. */
  readonly extensions: readonly string[] | null;
  /** Whether a folder may have no files, or not be there yet. */
  readonly mayBeEmpty: boolean;
}

/** Gives an input's files as they are at each call, since folders gain and lose them. */
export interface Lister {
  /** For building a query. */
  now(): ListedFile[];
  /** For running one, whose signal must be able to stop the wait for a server. */
  later(signal: AbortSignal | undefined): Promise<ListedFile[]>;
}

export function fileLister(stores: Stores, input: FileInput, options: ListingOptions): Lister {
  const items: readonly unknown[] = Array.isArray(input) ? input : [input];
  if (items.length === 0) throw new PlanError("The list of files is empty.");
  const listers = items.map((item) => {
    if (is.isUint8Array(item)) return single(memoryFile(item));
    if (is.isArrayBuffer(item)) return single(memoryFile(new Uint8Array(item)));
    return pathLister(stores.locate(item), options);
  });
  return {
    now: () => listers.flatMap((lister) => lister.now()),
    async later(signal) {
      const files: ListedFile[][] = [];
      for (let at = 0; at < listers.length; at += LOOKS_AT_ONCE) {
        const some = listers.slice(at, at + LOOKS_AT_ONCE);
        files.push(...(await Promise.all(some.map((lister) => lister.later(signal)))));
      }
      return files.flat();
    },
  };
}

/** The extensions of compression that can be read, but not written. */
export const ARCHIVED = /\.(zstd?|bz2|xz|zip)$/i;

export function hasExtension(path: string, extensions: readonly string[]): boolean {
  return [path, path.replace(ARCHIVED, "")].some((each) => endsWithAny(each, extensions));
}

function endsWithAny(path: string, extensions: readonly string[]): boolean {
  const name = path.toLowerCase();
  return extensions.some((each) => name.endsWith(each) || name.endsWith(`${each}.gz`));
}

function single(file: InputFile): Lister {
  return { now: () => [{ file, folders: [] }], later: async () => [{ file, folders: [] }] };
}

function pathLister({ store, path }: Location, { extensions, mayBeEmpty }: ListingOptions): Lister {
  const missing = (): Error =>
    new PlanError(
      `Cannot read ${quote(path)}: there is no such file.${store.adviceOnMissing(path)}`,
    );
  // A name that exists is never a pattern, so "report [final].csv" needs no escapes.
  const found = store.find(path);
  if (typeof found === "object") {
    if (typeof found.content !== "string") return single(found);
    const listed = (file: InputFile | "folder" | undefined): ListedFile[] => {
      if (typeof file !== "object") throw missing();
      return [{ file, folders: [] }];
    };
    const fresh = [found];
    return {
      now: () => listed(fresh.pop() ?? store.find(path)),
      later: async (signal) => listed(await store.findAsync(path, signal)),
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

/** Leaves out hidden files, and the likes of `_SUCCESS` and Excel's `~$` locks, unless the pattern asks for them. */
function folderLister(
  { store, path }: Location,
  pattern: string,
  extensions: ListingOptions["extensions"],
  ifEmpty: string | undefined,
): Lister {
  const byName = new Intl.Collator("en", { numeric: true });
  const isBookkeeping = (name: string): boolean => /(^|\/)(_|~\$)[^=/]*(\/|$)/.test(name);
  const isWanted = (name: string): boolean =>
    (isBookkeeping(pattern) || !isBookkeeping(name)) &&
    (!extensions || hasExtension(name, extensions));
  const listed = (entries: FolderEntry[]): ListedFile[] => {
    if (entries.length === 0 && ifEmpty) throw new PlanError(ifEmpty);
    // An archive beside plain files is most often where they came from.
    const plain = entries.filter(({ name }) => !extensions || endsWithAny(name, extensions));
    return (plain.length > 0 ? plain : entries)
      .sort((a, b) => byName.compare(a.name, b.name))
      .map(({ name, file }) => ({ file, folders: name.split("/").slice(0, -1) }));
  };
  return {
    now: () => listed(store.list(path, pattern, isWanted)),
    later: async (signal) => listed(await store.listAsync(path, pattern, isWanted, signal)),
  };
}
