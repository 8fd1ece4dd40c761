import { randomBytes } from "node:crypto";
import { constants, rmSync } from "node:fs";
import {
  access,
  chmod,
  mkdir,
  readdir,
  realpath,
  rename,
  rm,
  stat,
  writeFile,
} from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { ExecutionError, quote } from "../../errors.js";
import { foreignFile, PART } from "../store.js";

const drafts = new Set<string>();

function removeDrafts(): void {
  for (const draft of drafts) rmSync(draft, { recursive: true, force: true });
}

/**
 * Has `write` fill a hidden file or folder beside `path`, which then takes its place in one step.
 * If anything fails, what was at `path` is as it was.
 */
export async function replacing(
  path: string,
  isFolder: boolean,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const old = await stat(path).catch(() => undefined);
  // A device or a pipe has no content to keep, and must not be replaced by a file.
  if (old && !old.isFile() && !old.isDirectory()) return write(path);
  const target = old ? await realpath(path) : resolve(path);
  if (old) await access(target, constants.W_OK);
  if (old && isFolder) await checkReplaceable(path, old.isDirectory());
  await mkdir(dirname(target), { recursive: true });
  const draft = join(
    dirname(target),
    `.${basename(target).slice(0, 50)}.${randomBytes(6).toString("hex")}.tmp`,
  );
  if (drafts.size === 0) process.on("exit", removeDrafts);
  drafts.add(draft);
  try {
    await (isFolder ? mkdir(draft) : writeFile(draft, "", { flag: "wx" }));
    if (old) await chmod(draft, old.mode);
    await write(draft);
    await (old && isFolder ? swapFolder(draft, target) : rename(draft, target));
  } finally {
    await rm(draft, { recursive: true, force: true });
    drafts.delete(draft);
    if (drafts.size === 0) process.off("exit", removeDrafts);
  }
}

/** A rename cannot replace a folder that has files, so the old one steps aside first. */
async function swapFolder(draft: string, target: string): Promise<void> {
  const aside = `${draft}.old`;
  await rename(target, aside);
  try {
    await rename(draft, target);
  } catch (error) {
    await rename(aside, target);
    throw error;
  }
  await rm(aside, { recursive: true });
}

/** Replacing a folder deletes all that is in it, so it may hold only what an earlier write left. */
async function checkReplaceable(path: string, isFolder: boolean): Promise<void> {
  if (!isFolder)
    throw new ExecutionError(`Cannot write a folder at ${quote(path)}: a file is there.`);
  for (const entry of await readdir(path, { withFileTypes: true })) {
    const inner = join(path, entry.name);
    if (entry.isDirectory() && entry.name.includes("=")) await checkReplaceable(inner, true);
    else if (!entry.isFile() || !entry.name.startsWith(`${PART}.`))
      throw new ExecutionError(foreignFile(inner));
  }
}
