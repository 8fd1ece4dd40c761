import { existsSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { types as is } from "node:util";
import { describeValue, listNames, PlanError, quote, suggest } from "../../errors.js";
import { load } from "../load.js";
import { currentVersion, diskFile, type InputFile, memoryFile } from "./input-file.js";

/** A file, a folder or a glob, by path or `file:` URL; the content itself; or a list of these. */
export type FileInput =
  string | URL | Uint8Array | ArrayBuffer | readonly (string | URL | Uint8Array | ArrayBuffer)[];

export interface ListedFile {
  readonly file: InputFile;
  /** The folders between the path that was given and the file. */
  readonly folders: readonly string[];
}

const GLOB = /[*?[{]/;

export interface ListingOptions {
  /** Which files of a folder count; null takes all. */
  readonly extensions: readonly string[] | null;
  /** Whether a folder may have no files, or not be there yet. */
  readonly mayBeEmpty: boolean;
}

/** Gives an input's files as they are at each call, since folders gain and lose them. */
export function fileLister(input: FileInput, options: ListingOptions): () => ListedFile[] {
  const items: readonly unknown[] = Array.isArray(input) ? input : [input];
  if (items.length === 0) throw new PlanError("The list of files is empty.");
  const listers = items.map((item) => {
    if (is.isUint8Array(item)) return single(memoryFile(item));
    if (is.isArrayBuffer(item)) return single(memoryFile(new Uint8Array(item)));
    return pathLister(localPath(item), options);
  });
  return () => listers.flatMap((list) => list());
}

/** A path or a `file:` URL as a path, with `~` expanded. */
export function localPath(target: unknown): string {
  const text = target instanceof URL ? target.href : target;
  if (typeof text !== "string" || text === "") {
    throw new PlanError(`Expected the path of a file, but got ${describeValue(target)}.`);
  }
  if (/^file:\/\/(localhost)?\//.test(text)) return fileURLToPath(text);
  if (/^[a-z][a-z\d+]+:\/\//i.test(text)) {
    throw new PlanError(
      `${quote(text)} is not a local file. To read remote data, fetch it and pass the bytes.`,
    );
  }
  return /^~[/\\]/.test(text) ? join(homedir(), text.slice(2)) : text;
}

export function hasExtension(path: string, extensions: readonly string[]): boolean {
  const name = path.toLowerCase();
  return extensions.some((each) => name.endsWith(each) || name.endsWith(`${each}.gz`));
}

function single(file: InputFile): () => ListedFile[] {
  return () => [{ file: currentVersion(file), folders: [] }];
}

function pathLister(path: string, { extensions, mayBeEmpty }: ListingOptions): () => ListedFile[] {
  // A name that exists is never a pattern, so "report [final].csv" needs no escapes.
  if (!existsSync(path)) {
    if (path.includes("\n")) {
      throw new PlanError("Expected a path, but got lines of text. Pass Buffer.from(text).");
    }
    if (GLOB.test(path)) return globLister(path);
    if (!mayBeEmpty || !/[/\\]$/.test(path)) {
      throw new PlanError(`Cannot read ${quote(path)}: there is no such file.${nearestFile(path)}`);
    }
  } else if (!statSync(path).isDirectory()) return single(diskFile(resolve(path), quote(path)));
  const wanted = extensions ? ` that end in ${listNames(extensions)}. Set fileExtension` : "";
  const ifEmpty = mayBeEmpty ? undefined : `The folder ${quote(path)} has no files${wanted}.`;
  return folderLister(path, "**", extensions, ifEmpty);
}

function globLister(pattern: string): () => ListedFile[] {
  const parts = pattern.split(sep === "/" ? "/" : /[/\\]/);
  const upTo = (count: number): string => parts.slice(0, count).join("/") + "/";
  let fixed = 0;
  while (fixed < parts.length - 1 && existsSync(upTo(fixed + 1))) fixed++;
  const root = fixed === 0 ? "." : upTo(fixed);
  return folderLister(
    root,
    parts.slice(fixed).join("/"),
    null,
    `No file matches ${quote(pattern)}.`,
  );
}

/** Leaves out hidden files, and the likes of `_SUCCESS` unless the pattern asks for them. */
function folderLister(
  root: string,
  pattern: string,
  extensions: ListingOptions["extensions"],
  ifEmpty: string | undefined,
): () => ListedFile[] {
  const { globSync } = load<typeof import("tinyglobby")>("tinyglobby");
  const cwd = resolve(root);
  const byName = new Intl.Collator("en", { numeric: true });
  const isBookkeeping = (name: string): boolean => /(^|\/)_[^=/]*(\/|$)/.test(name);
  return () => {
    const names = globSync(pattern, { cwd, expandDirectories: false })
      .filter((name) => isBookkeeping(pattern) || !isBookkeeping(name))
      .filter((name) => !extensions || hasExtension(name, extensions))
      .sort(byName.compare);
    if (names.length === 0 && ifEmpty) throw new PlanError(ifEmpty);
    return names.map((name) => ({
      file: diskFile(join(cwd, name), quote(join(root, name))),
      folders: name.split("/").slice(0, -1),
    }));
  };
}

function nearestFile(path: string): string {
  try {
    const near = suggest(basename(path), readdirSync(dirname(path)));
    return near || ` It was looked for in ${quote(resolve(dirname(path)))}.`;
  } catch {
    return ` The folder ${quote(resolve(dirname(path)))} cannot be opened.`;
  }
}
