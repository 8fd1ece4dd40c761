import { availableParallelism, tmpdir, totalmem } from "node:os";
import { zoneOffsetSeconds } from "../../values/time-zone.js";
import { checkCount, checkOptions, checkString } from "../arguments.js";
import { PlanError, quote } from "../errors.js";

/** A session's settings. */
export interface SessionOptions {
  /** The most rows that operators pass on at a time. The default is 16,384. */
  readonly batchSize?: number;
  /**
   * The most memory that one query may hold: bytes, or a size such as `"512M"` or `"4G"`.
   * The default is half of the machine's.
   */
  readonly memoryLimit?: number | string;
  /**
   * Where sorts and aggregations put what does not fit in memory; with null they fail instead.
   * The default is the system's temporary folder.
   */
  readonly spillDirectory?: string | null;
  /** The most threads that a query uses, the caller's included. The default is one a core, up to 16. */
  readonly threads?: number;
  /** The zone of `now()` and of SQL's `TIMESTAMPTZ`: `"Europe/Paris"` or `"+02:00"`. None by default. */
  readonly timeZone?: string | null;
}

/** The settings in force. */
export interface SessionSettings extends Required<SessionOptions> {
  /** In bytes. */
  readonly memoryLimit: number;
}

export function defaultSettings(): SessionSettings {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return {
    batchSize: 16_384,
    memoryLimit: Math.floor(available / 2),
    spillDirectory: tmpdir(),
    threads: Math.min(availableParallelism(), 16),
    timeZone: null,
  };
}

/** The settings with the options applied; throws, naming the option, if one is wrong. */
export function withOptions(settings: SessionSettings, options: SessionOptions): SessionSettings {
  checkOptions("SessionContext", options, Object.keys(settings));
  const { batchSize = settings.batchSize, memoryLimit = settings.memoryLimit } = options;
  const { spillDirectory = settings.spillDirectory, threads = settings.threads } = options;
  const { timeZone = settings.timeZone } = options;
  if (checkCount("batchSize", batchSize, 1) > 2 ** 24) {
    throw new PlanError(`batchSize must be at most ${2 ** 24}, but got ${batchSize}.`);
  }
  return Object.freeze({
    batchSize,
    memoryLimit: parseSize(memoryLimit),
    spillDirectory: spillDirectory === null ? null : checkString("spillDirectory", spillDirectory),
    threads: checkCount("threads", threads, 1),
    timeZone: timeZone === null ? null : checkZone(checkString("timeZone", timeZone)),
  });
}

function parseSize(size: number | string): number {
  if (typeof size !== "string")
    return size === Infinity ? size : checkCount("memoryLimit", size, 1);
  const match = /^\s*(\d+(?:\.\d+)?)\s*([KMGT]?)i?B?\s*$/i.exec(size);
  if (match)
    return Math.ceil(
      Number(match[1]) * 1024 ** ["", "K", "M", "G", "T"].indexOf(match[2].toUpperCase()),
    );
  throw new PlanError(`memoryLimit must be a size such as "512M" or "4G", but got ${quote(size)}.`);
}

function checkZone(zone: string): string {
  try {
    zoneOffsetSeconds(zone, 0);
    return zone;
  } catch (cause) {
    throw new PlanError(
      `timeZone must be a name such as "Europe/Paris" or an offset such as "+02:00", but got ${quote(zone)}.`,
      { cause },
    );
  }
}
