import type { CellApi } from "../compiler/cell-api.js";

type Scope = Record<string, unknown>;

interface Binding {
  get(): unknown;
  set(value: unknown): void;
}

/** The notebook's variables. A name means its latest declaration, in every cell's functions too. */
export class Variables {
  /** A name that a cell merely `declare`s is a global. */
  readonly scope = Object.create(globalThis) as Scope;
  /** By name, the cells that have yet to hear of a later declaration. */
  private readonly declarers = new Map<string, Set<CellVariables>>();

  forCell(): CellVariables {
    return new CellVariables(this.scope, this.declarers);
  }
}

export class CellVariables implements Pick<CellApi, "declare" | "keep" | "latest" | "isCurrent"> {
  isCurrent = true;
  readonly latest: Scope = Object.create(null) as Scope;
  /** Those whose declarations have run. */
  readonly reached: Set<string> = new Set();
  readonly #own = new Map<string, Binding>();
  /** The names that stand for another cell's variable. */
  readonly #yielded = new Set<string>();
  readonly #scope: Scope;
  readonly #declarers: Map<string, Set<CellVariables>>;

  constructor(scope: Scope, declarers: Map<string, Set<CellVariables>>) {
    this.#scope = scope;
    this.#declarers = declarers;
  }

  declare(name: string, get: Binding["get"], set: Binding["set"], isHoisted = false): void {
    this.#own.set(name, { get, set });
    this.#declarers.set(name, (this.#declarers.get(name) ?? new Set()).add(this));
    this.#point(name, isHoisted || !Object.hasOwn(this.#scope, name));
  }

  keep(name: string): void {
    const binding = { ...this.#own.get(name), configurable: true, enumerable: true };
    Object.defineProperty(this.#scope, name, binding);
    this.reached.add(name);
    for (const cell of this.#declarers.get(name) ?? []) cell.#point(name, cell === this);
    this.#declarers.set(name, new Set([this]));
  }

  #point(name: string, isOwn: boolean): void {
    const scope = this.#scope;
    const shared: Binding = { get: () => scope[name], set: (value) => (scope[name] = value) };
    const binding = isOwn ? this.#own.get(name) : shared;
    Object.defineProperty(this.latest, name, { ...binding, configurable: true });
    if (isOwn) this.#yielded.delete(name);
    else this.#yielded.add(name);
    this.isCurrent = this.#yielded.size === 0;
  }
}
