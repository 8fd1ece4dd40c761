// What Node 20 has and the library of tslab's compiler lacks. Cells are checked with the
// declarations that this file compiles to.
declare global {
  interface Array<T> {
    /** A copy in reverse order. */
    toReversed(): T[];
    /** A sorted copy. */
    toSorted(compare?: (a: T, b: T) => number): T[];
    /** A copy with `count` items removed at `start`, and `items` in their place. */
    toSpliced(start: number, count?: number, ...items: T[]): T[];
    /** A copy with one item replaced. */
    with(index: number, value: T): T[];
  }
  interface ReadonlyArray<T> {
    toReversed(): T[];
    toSorted(compare?: (a: T, b: T) => number): T[];
    toSpliced(start: number, count?: number, ...items: T[]): T[];
    with(index: number, value: T): T[];
  }
}

export {};
