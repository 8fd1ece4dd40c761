// What the kernel adds to the global scope. Cells are checked with the declarations that this file
// compiles to.
/* eslint-disable @typescript-eslint/no-explicit-any -- a result should be usable without a cast */
declare global {
  /** The latest result. */
  var _: any;
  /** The result before the latest. */
  var __: any;
  /** The third result from the end. */
  var ___: any;
  /** Each cell's result, by its number. */
  var Out: Record<number, any>;
  /** Each cell's code, by its number. */
  var In: Record<number, string>;
  /** Asks the user for a line of text. Await it. */
  function input(prompt?: string, options?: { password?: boolean }): Promise<string>;
  /** What magics are rewritten to call. */
  var __magic: {
    line(name: string, rest: string): Promise<void>;
    timeit(work: () => unknown, options: { loops?: number; runs?: number }): Promise<void>;
  };
}

export {};
