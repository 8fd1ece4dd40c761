import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect } from "chai";

/** For a `describe`: gives each test an empty folder, and collects what it warns of. */
export function useScratch() {
  const { warn } = console;
  const scratch = {
    folder: "",
    warnings: [],
    path: (name) => join(scratch.folder, name),
    /** Writes a file, and gives its path. */
    file(name, content) {
      mkdirSync(dirname(scratch.path(name)), { recursive: true });
      writeFileSync(scratch.path(name), content);
      return scratch.path(name);
    },
  };
  beforeEach(() => {
    scratch.folder = mkdtempSync(join(tmpdir(), "fusebook-files-"));
    scratch.warnings = [];
    console.warn = (_, message) => scratch.warnings.push(message);
  });
  afterEach(() => {
    console.warn = warn;
    rmSync(scratch.folder, { recursive: true });
  });
  return scratch;
}

/** The names and types of a frame's columns, as in `a: Int64, b: Utf8`. */
export function typesOf(df) {
  return String(df)
    .slice("DataFrame(".length, -1)
    .replace(/"([^"]*)": /g, "$1: ");
}

/** A frame's rows as arrays. */
export async function rowsOf(df) {
  return (await df.toArray()).map(Object.values);
}

/** Checks that `work` throws or rejects with a message that has each of the parts. */
export async function expectFailure(work, ...parts) {
  const error = await (async () => work())().then(
    () => expect.fail("it succeeded"),
    (thrown) => thrown,
  );
  for (const part of parts) expect(error.message).to.include(part);
  return error;
}

/** `count` lines. */
export function lines(count, line) {
  return Array.from({ length: count }, (_, i) => `${line(i)}\n`).join("");
}
