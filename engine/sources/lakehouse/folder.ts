import { ExecutionError, quote } from "../../errors.js";
import { cloudOf, isUrl, type Stores, withoutSecrets } from "../../storage/locate.js";
import { prefetch } from "../../storage/read.js";
import type { InputFile, Location } from "../../storage/store.js";

const WEB = /^https?:/i;

/** The root of a table, from which the paths in its metadata lead to files. */
export class TableFolder {
  /** Safe to print, and without a final slash. */
  readonly path: string;

  constructor(
    private readonly stores: Stores,
    private readonly root: Location,
  ) {
    this.path = root.path.replace(/\/+$/, "");
  }

  /** `name` is a path from the root. */
  find(name: string): InputFile | undefined {
    const found = this.root.store.find(`${this.path}/${name}`);
    return typeof found === "object" ? found : undefined;
  }

  /** The files directly in a subfolder, by name; undefined if there is none, or it is on the web. */
  list(name: string): Map<string, InputFile> | undefined {
    const [{ store }, folder] = [this.root, `${this.path}/${name}/`];
    if (store.find(folder) !== "folder") return undefined;
    return new Map(store.list(folder, "*", () => true).map(({ name, file }) => [name, file]));
  }

  /** A file that the metadata names, by a path from the root, an absolute one or a URL. */
  async file(target: string, signal: AbortSignal): Promise<InputFile> {
    const { store, path } = this.locate(target);
    return this.existing(path, await store.findAsync(path, signal));
  }

  /** Like `file`, for building a query. */
  fileNow(target: string): InputFile {
    const { store, path } = this.locate(target);
    return this.existing(path, store.find(path));
  }

  /** Like `file`, with all of its bytes fetched. */
  async wholeFile(target: string, signal: AbortSignal): Promise<InputFile> {
    const file = await this.file(target, signal);
    await fetchWhole(file, signal);
    signal.throwIfAborted();
    return file;
  }

  private existing(path: string, found: InputFile | "folder" | undefined): InputFile {
    if (typeof found === "object") return found;
    throw new ExecutionError(
      `The table ${quote(this.path)} needs ${quote(path)}, which is missing. The files of an old version may have been cleaned away.`,
    );
  }

  private locate(written: string): Location {
    const target = plainPath(written);
    const isAbsolute = target.startsWith("/") || isUrl(target);
    if (!isAbsolute) {
      // A key in a bucket is literal, but a web address is not.
      const name = WEB.test(this.path) ? target.replace(/[^/]+/g, encodeURIComponent) : target;
      return { store: this.root.store, path: `${this.path}/${name}` };
    }
    // Whoever wrote a table must not send its reader to the disk, or to a server of their choice.
    if (realmOf(target) === realmOf(this.path)) return this.stores.locate(target);
    throw new ExecutionError(
      `The table ${quote(this.path)} names ${quote(withoutSecrets(target))}, which is outside its store.`,
    );
  }
}

/** The disk, one cloud, or one web server. */
function realmOf(path: string): string {
  if (WEB.test(path)) return URL.parse(path)?.origin ?? path;
  return isUrl(path) ? cloudOf(path.split(":")[0].toLowerCase()) : "";
}

/** Hadoop writes a local path as `file:/a`, and others as `file:///a`. */
export function plainPath(path: string): string {
  return path.replace(/^file:(\/\/(localhost)?)?(?=\/)|^\.\//, "");
}

export function fetchWhole(file: InputFile, signal?: AbortSignal): Promise<void> {
  return prefetch(file, [{ start: 0, length: file.size }], signal);
}

const AT_ONCE = 16;

/** The results in order, with work on the next few items under way, so that requests overlap. */
export async function* overlapped<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
  most = AT_ONCE,
): AsyncGenerator<Result> {
  const started: Promise<Result>[] = [];
  for (let next = 0; next < items.length || started.length > 0;) {
    while (next < items.length && started.length < most) {
      started.push(work(items[next++]));
      // Its failure is thrown in its turn, if that comes.
      started.at(-1)?.catch(() => {});
    }
    yield await (started.shift() as Promise<Result>);
  }
}
