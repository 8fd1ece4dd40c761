import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { describeValue, PlanError, quote } from "../errors.js";
import { LocalStore } from "./local/store.js";
import type { Location } from "./store.js";

/** A scheme has two letters or more, since `C://data` is a path on Windows. */
const URL_START = /^([a-z][a-z\d+]+):\/\/([^/?#]*)/i;

/** A session's stores. */
export class Stores {
  /** Where a path or a URL leads. */
  locate(target: unknown): Location {
    const text = target instanceof URL ? target.href : target;
    if (typeof text !== "string" || text === "") {
      throw new PlanError(`Expected the path of a file, but got ${describeValue(target)}.`);
    }
    if (/^file:\/\/(localhost)?\//.test(text))
      return { store: new LocalStore(), path: fileURLToPath(text) };
    if (!isUrl(text)) return { store: new LocalStore(), path: expandHome(text) };
    throw new PlanError(
      `${quote(withoutSecrets(text))} is not a local file. To read remote data, fetch it and pass the bytes.`,
    );
  }
}

export function isUrl(target: unknown): boolean {
  return target instanceof URL || (typeof target === "string" && URL_START.test(target));
}

/** A path or a URL as it may be printed. A web address can hold a password, or a signed query. */
export function withoutSecrets(target: string): string {
  if (!/^https?:\/\//i.test(target)) return target;
  return target.replace(/^(\w+:\/\/)[^/?#]*@/, "$1").replace(/[?#].*/s, "");
}

/** The same place, whatever the current folder becomes. */
export function fixedTarget(target: string): string {
  if (isUrl(target)) return target;
  return resolve(expandHome(target)) + (/[/\\]$/.test(target) ? "/" : "");
}

function expandHome(path: string): string {
  return /^~[/\\]/.test(path) ? join(homedir(), path.slice(2)) : path;
}
