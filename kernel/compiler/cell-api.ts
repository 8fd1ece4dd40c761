/** The name under which compiled code sees its `CellApi`. */
export const apiName = "__cell";

/** What a compiled cell calls. Offsets are into the cell's source. */
export interface CellApi {
  /** The variables of earlier cells. */
  readonly scope: Record<string, unknown>;
  /** Stands for `import.meta`. */
  readonly meta: object;
  /** Marks the start of a top-level statement. */
  at(offset: number): void;
  /** Shares a variable with later cells, by reference. */
  keep(name: string, get: () => unknown, set: (value: unknown) => void): void;
  /** Wraps the operand of every `await`, so that a stopped cell does not go on. */
  wait(value: unknown, offset: number): unknown;
  import(specifier: string): Promise<unknown>;
}
