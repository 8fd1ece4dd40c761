import { isAbsolute, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect, types } from "node:util";
import { paint } from "../colours.js";
import type { CompileError, Problem } from "../compiler/problems.js";
import { packageRoot } from "../installation.js";
import type { CellError } from "../messages.js";
import { linesOf, type Place, placeAt, type Source, type Sources } from "./sources.js";

const mostFrames = 12;
const mostCauses = 5;
const framePattern = /^\s+at (?:async )?(?:(.+?) \()?(.+?):(\d+):(\d+)\)?$/;

/** A place in the user's code, or a line about some other file. */
type Frame = Place | string;

/** Describes errors in terms of the user's own code, without the kernel's or the engine's frames. */
export class Tracebacks {
  private readonly awaits = new WeakMap<object, Place[]>();
  private readonly fullStacks = new WeakMap<object, string>();
  private readonly hiddenFolders: string[];

  constructor(
    private readonly sources: Sources,
    fusebookRoot: string,
  ) {
    this.hiddenFolders = [packageRoot, fusebookRoot].flatMap((root) => [
      join(root, "dist"),
      join(root, "node_modules"),
    ]);
  }

  /** From now on an error's `stack` has the user's own lines, and none of the kernel's or Node's. */
  shortenStacks(): void {
    const print =
      Error.prepareStackTrace ??
      ((error, sites) => [Error.prototype.toString.call(error), ...sites].join("\n    at "));
    Error.prepareStackTrace = (error, sites) => {
      this.fullStacks.set(error, String(print(error, sites)));
      const shown = sites.flatMap((site) => this.shorten(site) ?? []);
      return print(error, shown);
    };
  }

  private shorten(site: NodeJS.CallSite): NodeJS.CallSite | undefined {
    const script = site.getFileName() ?? "";
    const [line, column] = [site.getLineNumber() ?? 0, site.getColumnNumber() ?? 0];
    const place = this.sources.find(script, line - 1, column - 1);
    if (!place) return this.isOwn(pathOf(script)) ? undefined : site;
    const location = `${place.origin.label}:${place.line + 1}:${place.column + 1}`;
    const name = site.getFunctionName();
    return { toString: () => (name ? `${name} (${location})` : location) } as NodeJS.CallSite;
  }

  private isOwn(path: string): boolean {
    return !isAbsolute(path) || this.hiddenFolders.some((folder) => path.startsWith(folder));
  }

  /** Records an `await` that an error passed through; its own stack ends at the first of them. */
  passedThrough(error: unknown, place: Place): void {
    if (!isError(error)) return;
    this.awaits.set(error, [...(this.awaits.get(error) ?? []), place]);
  }

  /** `statement` is the top-level one that was running, if the error ended a cell. */
  describe(error: unknown, statement?: Place): CellError {
    const { ename, evalue } = headline(error);
    const frames = isError(error) ? this.framesOf(error) : [];
    const inCell = (frame: Frame): frame is Place =>
      typeof frame !== "string" && frame.origin === statement?.origin;
    if (statement && !frames.some(inCell)) frames.push(statement);

    const traceback = [`${paint("red", ename)}: ${evalue}`, ...printFrames(frames)];
    for (const cause of causesOf(error).map(headline)) {
      traceback.push(`Caused by ${paint("red", cause.ename)}: ${cause.evalue}`);
    }
    const line = frames.find(inCell)?.line;
    return { ename, evalue, traceback, line: line === undefined ? undefined : line + 1 };
  }

  private framesOf(error: Error): Frame[] {
    const shortStack = typeof error.stack === "string" ? error.stack : "";
    const frames = (this.fullStacks.get(error) ?? shortStack)
      .replace(String(error.message), "")
      .split("\n")
      .flatMap((line) => this.toFrame(line) ?? []);
    for (const place of this.awaits.get(error) ?? []) {
      const isKnown = (frame: Frame): boolean =>
        typeof frame !== "string" && frame.origin === place.origin && frame.line === place.line;
      if (!frames.some(isKnown)) frames.push(place);
    }
    this.awaits.delete(error); // The same error may be thrown again.
    return frames;
  }

  private toFrame(text: string): Frame | undefined {
    const [, name, script, line, column] = framePattern.exec(text) ?? [];
    if (script === undefined) return undefined;
    const functionName = name?.replace(/^Object\./, "").replace("<anonymous>", "");
    const place = this.sources.find(script, Number(line) - 1, Number(column) - 1);
    if (place) return { ...place, functionName };
    const path = pathOf(script);
    if (this.isOwn(path) || /[\\/]node_modules[\\/]/.test(path)) return undefined;
    return printLocation(`${relative(".", path)}:${line}:${column}`, functionName);
  }
}

export function describeCompileError(error: CompileError, cell: Source): CellError {
  const traceback = error.problems.flatMap(({ message, file, offset, length }) => [
    `${paint("red", error.name)}: ${message}`,
    ...printPlace(placeAt(file ?? cell, offset), length),
  ]);
  const own = error.problems.find(({ file }) => !file);
  const line = own && placeAt(cell, own.offset).line + 1;
  return { ename: error.name, evalue: error.message, traceback, line };
}

export function describeWarning({ message, offset, length }: Problem, cell: Source): string {
  return [`Warning: ${message}`, ...printPlace(placeAt(cell, offset), length), ""].join("\n");
}

function pathOf(script: string): string {
  return script.startsWith("file:") ? fileURLToPath(script) : script;
}

function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

function headline(error: unknown): { ename: string; evalue: string } {
  return isError(error)
    ? { ename: String(error.name), evalue: String(error.message) }
    : { ename: "Uncaught", evalue: inspect(error) };
}

function causesOf(error: unknown): unknown[] {
  const causes: unknown[] =
    error instanceof AggregateError ? error.errors.slice(0, mostCauses) : [];
  while (isError(error) && error.cause !== undefined && causes.length < mostCauses) {
    causes.push((error = error.cause));
  }
  return causes;
}

function printFrames(frames: Frame[]): string[] {
  const printed = frames.map((frame) => (typeof frame === "string" ? [frame] : printPlace(frame)));
  // Recursion repeats a frame.
  const distinct = printed.filter((lines, i) => lines[0] !== printed[i - 1]?.[0]);
  if (distinct.length > mostFrames) {
    const left = distinct.length - mostFrames;
    distinct.splice(mostFrames - 1, left, [`  ... ${left} more`]);
  }
  return distinct.flat();
}

function printLocation(location: string, functionName?: string): string {
  return `  at ${functionName ? `${functionName} (${paint("bold", location)})` : paint("bold", location)}`;
}

function printPlace(place: Place, length = 1): string[] {
  const { origin, line, functionName } = place;
  const text = linesOf(origin.written ?? origin.source)[line] ?? "";
  // A magic's line has grown, so a place in it says nothing about what the user wrote.
  const column = linesOf(origin.source)[line]?.length === text.length ? place.column : 0;
  const number = String(line + 1);
  const padding = text.slice(0, column).replace(/[^\t]/gu, " ");
  const carets = "^".repeat(Math.max(Math.min(length, text.length - column), 1));
  return [
    printLocation(`${origin.label}:${number}:${column + 1}`, functionName),
    `    ${number} | ${text}`,
    `    ${" ".repeat(number.length)} | ${padding}${paint("red", carets)}`,
  ];
}
