import { fileStamp } from "../text-file.js";
import { ts, type TS } from "./tslab.js";

/**
 * Finds edits to the user's own modules just before a cell compiles. A watcher's event could come
 * too late for a cell that imports what the previous cell wrote.
 */
export class FilePoller {
  private readonly watched = new Set<() => void>();

  watch(path: string, onChange: TS.FileWatcherCallback): TS.FileWatcher {
    if (path.endsWith(".d.ts") || path.includes("/node_modules/")) return { close() {} };
    let stamp = fileStamp(path);
    const check = (): void => {
      const before = stamp;
      stamp = fileStamp(path);
      const { Changed, Deleted } = ts.FileWatcherEventKind;
      if (stamp !== before) onChange(path, stamp ? Changed : Deleted);
    };
    this.watched.add(check);
    return { close: () => this.watched.delete(check) };
  }

  poll(): void {
    for (const check of this.watched) check();
  }
}
