import { existsSync, readdirSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { types as is } from "node:util";
import { describeValue, listNames, PlanError, quote, suggest } from "../../errors.js";
import { load } from "../load.js";
import { diskFile, type InputFile, memoryFile } from "./input-file.js";

/** A file, a folder or a glob, by path or `file:` URL; the content itself; or a list of these. */
export type FileInput =
  string | URL | Uint8Array | ArrayBuffer | readonly (string | URL | Uint8Array | ArrayBuffer)[];

export interface ListedFile {
  readonly file: InputFile;
  /** The folders between the path that was given and the file. */
  readonly folders: readonly string[];
}

const GLOB = /[*?[{]/;
const byName = new Intl.Collator("en", { numeric: true });

/** The files that an input stands for. `extensions` chooses among those in a folder; null takes all. */
export function listFiles(input: FileInput, extensions: readonly string[] | null): ListedFile[] {
  const items: readonly unknown[] = Array.isArray(input) ? input : [input];
  if (items.length === 0) throw new PlanError("The list of files is empty.");
  return items.flatMap((item) => {
    if (is.isUint8Array(item)) return [{ file: memoryFile(item), folders: [] }];
    if (is.isArrayBuffer(item)) return [{ file: memoryFile(new Uint8Array(item)), folders: [] }];
    return listPath(localPath(item), extensions);
  });
}

/** A path or a `file:` URL as a path, with `~` expanded. */
export function localPath(target: unknown): string {
  const text = target instanceof URL ? target.href : target;
  if (typeof text !== "string" || text === "") {
    throw new PlanError(`Expected the path of a file, but got ${describeValue(target)}.`);
  }
  if (text.startsWith("file://")) return fileURLToPath(text);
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

function listPath(path: string, extensions: readonly string[] | null): ListedFile[] {
  // A name that exists is never a pattern, so "report [final].csv" needs no escapes.
  if (!existsSync(path)) {
    if (path.includes("\n")) {
      throw new PlanError("Expected a path, but got lines of text. Pass Buffer.from(text).");
    }
    if (GLOB.test(path)) return listMatches(path);
    throw new PlanError(`Cannot read ${quote(path)}: there is no such file.${nearestFile(path)}`);
  }
  if (!statSync(path).isDirectory()) {
    return [{ file: diskFile(resolve(path), quote(path)), folders: [] }];
  }
  const names = find(path, "**").filter((name) => !extensions || hasExtension(name, extensions));
  if (names.length > 0) return listed(path, names);
  const wanted = extensions ? ` that end in ${listNames(extensions)}. Set fileExtension` : "";
  throw new PlanError(`The folder ${quote(path)} has no files${wanted}.`);
}

function listMatches(pattern: string): ListedFile[] {
  const parts = pattern.split(sep === "/" ? "/" : /[/\\]/);
  const upTo = (count: number): string => parts.slice(0, count).join("/") + "/";
  let fixed = 0;
  while (fixed < parts.length - 1 && existsSync(upTo(fixed + 1))) fixed++;
  const root = fixed === 0 ? "." : upTo(fixed);
  const names = find(root, parts.slice(fixed).join("/"));
  if (names.length === 0) throw new PlanError(`No file matches ${quote(pattern)}.`);
  return listed(root, names);
}

/** Leaves out hidden files, and the likes of `_SUCCESS` unless the pattern asks for them. */
function find(root: string, pattern: string): string[] {
  const { globSync } = load<typeof import("tinyglobby")>("tinyglobby");
  const isBookkeeping = (name: string): boolean => /(^|\/)_[^=/]*(\/|$)/.test(name);
  return globSync(pattern, { cwd: resolve(root), expandDirectories: false })
    .filter((name) => isBookkeeping(pattern) || !isBookkeeping(name))
    .sort(byName.compare);
}

function listed(root: string, names: readonly string[]): ListedFile[] {
  return names.map((name) => ({
    file: diskFile(resolve(root, name), quote(join(root, name))),
    folders: name.split("/").slice(0, -1),
  }));
}

function nearestFile(path: string): string {
  try {
    const near = suggest(basename(path), readdirSync(dirname(path)));
    return near || ` It was looked for in ${quote(resolve(dirname(path)))}.`;
  } catch {
    return ` The folder ${quote(resolve(dirname(path)))} cannot be opened.`;
  }
}
