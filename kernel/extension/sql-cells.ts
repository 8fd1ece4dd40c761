import { kernelName } from "./channel.js";
import type { NotebookPanel } from "./jupyterlab.js";

const sqlType = "text/x-pgsql";

/** Gives each cell that starts with `%%sql` the editor's language for SQL. */
export function highlightSqlCells({ content, sessionContext }: NotebookPanel): void {
  const update = (): void => {
    const isOurs = content.model?.defaultKernelName === kernelName;
    for (const cell of content.model?.cells ?? []) {
      if (cell.type !== "code") continue;
      if (isOurs && /^\s*%%sql\b/.test(cell.sharedModel.getSource())) cell.mimeType = sqlType;
      else if (cell.mimeType === sqlType && isOurs) cell.mimeType = content.codeMimetype;
    }
  };
  // After the notebook's own handlers, which give every cell the kernel's language.
  for (const signal of [content.modelContentChanged, sessionContext.statusChanged]) {
    signal.connect(() => queueMicrotask(update));
  }
}
