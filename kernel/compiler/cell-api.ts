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
  /** Announces a variable of this cell, before any statement runs. */
  declare(
    name: string,
    get: () => unknown,
    set: (value: unknown) => void,
    isHoisted?: boolean,
  ): void;
  /** Shares a variable with later cells, by reference, once its declaration has run. */
  keep(name: string): void;
  /** What each of this cell's variables stands for now: itself, or another cell's of that name. */
  readonly latest: Record<string, unknown>;
  /** Whether each stands for itself, so that its functions need not go through `latest`. */
  readonly isCurrent: boolean;
  /** Takes a resource of a top-level `using`, to dispose of when the cell ends. */
  use(resource: unknown, isAsync: boolean): unknown;
  /** Gives back the last of the values, which have no static type. Throws if all are `Expr`s. */
  tested(advice: string, ...values: unknown[]): unknown;
  /** Wraps the operand of every `await`, so that a stopped cell does not go on. */
  wait(value: unknown, offset: number): unknown;
  import(specifier: string): Promise<unknown>;
}
