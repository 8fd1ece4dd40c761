// V8 takes longer to compile TypeScript's nine megabytes than TypeScript takes to check a cell. So
// the bytecode is kept between starts. Node 22 can do this for itself, but only up to a module's
// loading, and most functions are compiled later, when they are first called.
import { createHash, randomUUID } from "node:crypto";
import * as fs from "node:fs";
import Module, { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { cachedDataVersionTag } from "node:v8";
import { Script } from "node:vm";
import { crc32 } from "node:zlib";
import { cacheFolder } from "../installation.js";

export interface CachedModule {
  readonly exports: unknown;
  /** Keeps the functions that have run so far for later starts, unless they came from the cache. */
  save(): void;
}

/** `require` for one CommonJS file. A cache that is missing, stale or damaged only costs time. */
export function requireCached(path: string): CachedModule {
  const require = createRequire(path);
  const source = fs.readFileSync(path);
  // V8 itself compares no more than the length of the source.
  const key = `${crc32(source)} ${process.version} ${process.arch} ${cachedDataVersionTag()}`;
  const name = createHash("sha256").update(key).digest("hex").slice(0, 16);
  const cachedData = read(name);
  const script = new Script(Module.wrap(source.toString()), { filename: path, cachedData });
  const module = new Module(path);
  script.runInThisContext()(module.exports, require, module, path, dirname(path));
  require.cache[path] = Object.assign(module, { filename: path, loaded: true });
  let isSaved = cachedData !== undefined && !script.cachedDataRejected;
  return {
    exports: module.exports,
    save() {
      if (!isSaved) write(name, script);
      isSaved = true;
    },
  };
}

function placeOf(name: string): string {
  return join(cacheFolder(), "bytecode", name);
}

/** V8 trusts the bytes, so the file starts with their checksum. */
function read(name: string): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(placeOf(name));
    return bytes.readUInt32LE() === crc32(bytes.subarray(4)) ? bytes.subarray(4) : undefined;
  } catch {
    return undefined;
  }
}

function write(name: string, script: Script): void {
  try {
    const file = placeOf(name);
    const draft = `${file}.${randomUUID()}`;
    fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    const [checksum, bytes] = [Buffer.alloc(4), script.createCachedData()];
    checksum.writeUInt32LE(crc32(bytes));
    try {
      fs.writeFileSync(draft, Buffer.concat([checksum, bytes]));
      fs.renameSync(draft, file);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  } catch {
    // A home that is missing, full or read-only makes starts slower, and nothing worse.
  }
}
