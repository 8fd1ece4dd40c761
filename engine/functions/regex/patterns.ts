import { createRequire } from "node:module";
import type { RRegex } from "rregex";
import { ExecutionError } from "../../errors.js";
import { UTF8 } from "../../types/data-type.js";
import { showValue } from "../../cast/format-value.js";

// Patterns run on Rust's regex crate, as WebAssembly. It is what DataFusion uses, and it never
// backtracks: a search takes time in proportion to the text. Its offsets count UTF-8 bytes.

const MOST_KEPT = 128;

let Regex: typeof RRegex | undefined;

/** The compiled patterns of one call. Each is good until the next is asked for. */
export class Patterns {
  private readonly compiled = new Map<string, RRegex>();

  constructor(private readonly owner: string) {}

  get(pattern: string, flags: string | null = null): RRegex {
    if (flags && !/^[imsxRUu-]+$/.test(flags)) {
      const global = flags.includes("g") ? " Only regexp_replace takes g." : "";
      throw new ExecutionError(
        `${this.owner} got the flags ${showValue(UTF8, flags)}, but takes i, m, s, x, R and U.${global}`,
      );
    }
    const source = flags ? `(?${flags})${pattern}` : pattern;
    return this.compiled.get(source) ?? this.compile(source);
  }

  private compile(source: string): RRegex {
    // The garbage collector does not see WebAssembly's memory fill, so a column of patterns frees its own.
    if (this.compiled.size >= MOST_KEPT) {
      for (const regex of this.compiled.values()) regex.free();
      this.compiled.clear();
    }
    Regex ??= createRequire(import.meta.url)("rregex").RRegex as typeof RRegex;
    try {
      const regex = new Regex(source);
      this.compiled.set(source, regex);
      return regex;
    } catch (cause) {
      const reason = (cause as Error).message.replace(/^.*\nerror: /s, "").replace(/\.$/, "");
      throw new ExecutionError(
        `${this.owner} cannot use the regular expression ${showValue(UTF8, source)}: ${reason}.`,
        { cause },
      );
    }
  }
}
