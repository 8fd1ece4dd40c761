import { quote } from "../errors.js";

/** One version of a file, or bytes in memory. Plain data, so that a piece can carry it. */
export interface InputFile {
  /** For messages: the path as the user gave it, in quotes. */
  readonly label: string;
  /** An absolute path, a URL without its secrets, or the content itself. */
  readonly content: string | Uint8Array;
  readonly size: number;
  /** Changes when the file does. */
  readonly version: string;
  /** Set if the file is across a network. */
  readonly remote?: RemoteHandle;
}

/** How any thread asks the network thread for an object. It holds no credentials. */
export interface RemoteHandle {
  /** The name of the channel that the network thread listens on. */
  readonly channel: string;
  readonly service: number;
  readonly key: string;
  /** The server's name for this version. */
  readonly tag: string;
}

export interface ByteRange {
  readonly start: number;
  readonly length: number;
}

export interface FolderEntry {
  /** Its path from the folder, with `/` between the parts. */
  readonly name: string;
  readonly file: InputFile;
}

/**
 * A place that holds files. Looking is synchronous, because building a query is. The files that it
 * gives are read by `readRange`, on any thread.
 */
export interface Store {
  /** Starts, in the background, what the first look would wait for. */
  prepare?(): void;
  /** What is at `path` now. */
  find(path: string): InputFile | "folder" | undefined;
  /** For a running query, which leaves the event loop free. It need not tell a folder from nothing. */
  findAsync(path: string, signal?: AbortSignal): Promise<InputFile | "folder" | undefined>;
  /** For a writer, who may have no right to read what is there. */
  isFolder(path: string): boolean;
  /** Unlike `find`, it does not read a pipe. */
  isFile(path: string): boolean;
  /** The folder that a glob starts from, and the rest of it; undefined if `path` is no glob. */
  splitGlob(path: string): [folder: string, pattern: string] | undefined;
  /** The files under `folder` that match the pattern and are wanted, less hidden ones. */
  list(folder: string, pattern: string, isWanted: (name: string) => boolean): FolderEntry[];
  listAsync(
    folder: string,
    pattern: string,
    isWanted: (name: string) => boolean,
    signal?: AbortSignal,
  ): Promise<FolderEntry[]>;
  /** What to add to the news that nothing is at `path`. */
  adviceOnMissing(path: string): string;
  /** Has `fill` write files out of sight, and shows them only once it has succeeded. */
  write(path: string, plan: WritePlan, fill: (draft: Draft) => Promise<void>): Promise<void>;
}

export interface WritePlan {
  /** Replace one file, replace a folder that an earlier write left, or add files to a folder. */
  readonly mode: "file" | "folder" | "add";
  readonly signal?: AbortSignal;
}

export interface Draft {
  /** `name` is the file's path from the folder, or empty if one file is written. */
  create(name: string): Promise<FileWriter>;
}

export interface FileWriter {
  append(bytes: Uint8Array): Promise<void>;
  finish(lastBytes: Uint8Array): Promise<void>;
}

export interface Location {
  readonly store: Store;
  /** Safe to print: a URL has lost its password and its query. */
  readonly path: string;
}

/** The name of each file in a folder that is written. */
export const PART = "part-0";

export const GLOB = /[*?[{]/;

export function foreignFile(path: string): string {
  return `Cannot replace a folder that holds ${quote(path)}, which no earlier write left. Name a file, or a new folder.`;
}
