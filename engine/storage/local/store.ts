import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { quote, suggest } from "../../errors.js";
import { load } from "../load.js";
import {
  type Draft,
  type FolderEntry,
  GLOB,
  type InputFile,
  type Store,
  type WritePlan,
} from "../store.js";
import { diskFile } from "./files.js";

/** The file system. Relative paths keep the meaning that they had when it was made. */
export class LocalStore implements Store {
  private readonly cwd = process.cwd();

  find(path: string): InputFile | "folder" | undefined {
    if (!this.exists(path)) return undefined;
    return this.isFolder(path) ? "folder" : diskFile(resolve(this.cwd, path), quote(path));
  }

  async findAsync(path: string): Promise<InputFile | "folder" | undefined> {
    return this.find(path);
  }

  isFolder(path: string): boolean {
    return this.exists(path) && statSync(resolve(this.cwd, path)).isDirectory();
  }

  isFile(path: string): boolean {
    return this.exists(path) && !this.isFolder(path);
  }

  splitGlob(path: string): [folder: string, pattern: string] | undefined {
    if (!GLOB.test(path)) return undefined;
    const parts = path.split(sep === "/" ? "/" : /[/\\]/);
    const upTo = (count: number): string => parts.slice(0, count).join("/") + "/";
    let fixed = 0;
    while (fixed < parts.length - 1 && this.exists(upTo(fixed + 1))) fixed++;
    return [fixed === 0 ? "." : upTo(fixed), parts.slice(fixed).join("/")];
  }

  list(folder: string, pattern: string, isWanted: (name: string) => boolean): FolderEntry[] {
    const { globSync } = load<typeof import("tinyglobby")>("tinyglobby");
    const cwd = resolve(this.cwd, folder);
    return globSync(pattern, { cwd, expandDirectories: false })
      .filter(isWanted)
      .map((name) => ({ name, file: diskFile(join(cwd, name), quote(join(folder, name))) }));
  }

  async listAsync(
    folder: string,
    pattern: string,
    isWanted: (name: string) => boolean,
  ): Promise<FolderEntry[]> {
    return this.list(folder, pattern, isWanted);
  }

  adviceOnMissing(path: string): string {
    const folder = resolve(this.cwd, dirname(path));
    try {
      return (
        suggest(basename(path), readdirSync(folder)) || ` It was looked for in ${quote(folder)}.`
      );
    } catch {
      return ` The folder ${quote(folder)} cannot be opened.`;
    }
  }

  async write(path: string, plan: WritePlan, fill: (draft: Draft) => Promise<void>): Promise<void> {
    const { writeToDisk } = await import("./write.js");
    return writeToDisk(path, plan, fill);
  }

  /** The slash stays, so that `a.csv/` is not the file `a.csv`. */
  private exists(path: string): boolean {
    return existsSync(resolve(this.cwd, path) + (path.endsWith("/") ? "/" : ""));
  }
}
