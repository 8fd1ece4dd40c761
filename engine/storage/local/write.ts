import { randomBytes } from "node:crypto";
import { appendFile, mkdir, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ExecutionError, quote } from "../../errors.js";
import type { Draft, FileWriter, WritePlan } from "../store.js";
import { systemReason } from "./files.js";
import { replacing } from "./replace.js";

export async function writeToDisk(
  path: string,
  { mode }: WritePlan,
  fill: (draft: Draft) => Promise<void>,
): Promise<void> {
  try {
    if (mode === "add") await adding(path, fill);
    else await replacing(path, mode === "folder", (hidden) => fill(draftAt(hidden)));
  } catch (cause) {
    if (!(cause as NodeJS.ErrnoException | undefined)?.syscall) throw cause;
    throw new ExecutionError(
      `Cannot write ${quote(path)}: ${systemReason(cause)}. Nothing was replaced.`,
      { cause },
    );
  }
}

/** The files are written in a hidden folder, and moved in once all are whole. */
async function adding(folder: string, fill: (draft: Draft) => Promise<void>): Promise<void> {
  const whole = join(folder, `.${randomBytes(6).toString("hex")}`);
  const names: string[] = [];
  try {
    await replacing(whole, true, (hidden) => fill(draftAt(hidden, names)));
    for (const name of names) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await rename(join(whole, name), join(folder, name));
    }
  } finally {
    await rm(whole, { recursive: true, force: true });
  }
}

function draftAt(root: string, names: string[] = []): Draft {
  return {
    async create(name) {
      const path = name ? join(root, name) : root;
      if (name.includes("/")) await mkdir(dirname(path), { recursive: true });
      names.push(name);
      return diskWriter(path);
    },
  };
}

/** It holds no handle between writes, so any number can be under way. */
function diskWriter(path: string): FileWriter {
  return {
    append: (bytes) => appendFile(path, bytes),
    /** Once this is done the bytes are on the disk, so a crash after the rename cannot lose them. */
    async finish(lastBytes) {
      const handle = await open(path, "a");
      try {
        await handle.appendFile(lastBytes);
        if ((await handle.stat()).isFile()) await handle.sync();
      } finally {
        await handle.close();
      }
    },
  };
}
